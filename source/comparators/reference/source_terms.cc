#include "comparators/reference/source_terms.h"

#include "terms/relaxation.h"
#include "terms/sources.h"

namespace rkdleg::internal::reference
{
  namespace
  {
    /// The F_h, F and S of doc/method/terms.md at one point.
    struct PointTendency
    {
      double depth = 0;
      Vector3 wind;
      std::vector<double> tracers;

      /// The part of it that may carry an unknown past a threshold: the user's and the
      /// relaxation's.
      std::vector<double> of_sources = {};
    };

    /// All lanes are given the same point.
    void add_named_sources(const UserSources &sources, const Position &position,
                           const NodeState &state, const double time, PointTendency &sum)
    {
      const std::vector<Simd> ratios(state.tracers.begin(), state.tracers.end());
      std::vector<Simd> changes(ratios.size(), Simd(0.));
      const SourcePoint point = {Case::Batch(position.unit),
                                 time,
                                 state.depth,
                                 state.bottom,
                                 state.velocity * position.east(),
                                 state.velocity * position.north(),
                                 ratios.data()};
      Tendency tendency = {0., 0., 0., changes.data()};
      for (const std::unique_ptr<Source> &source : sources.named)
        source->add(point, tendency);

      sum.depth += tendency.depth[0];
      sum.wind += tendency.eastward_wind[0] * position.east() +
                  tendency.northward_wind[0] * position.north();
      for (unsigned int k = 0; k < changes.size(); ++k)
        sum.tracers[k] += changes[k][0];
    }

    /// The formulas and the sources in C++, and the case's water.
    PointTendency users_tendency(const Problem &problem, const Position &position,
                                 const NodeState &state, const double time)
    {
      PointTendency sum;
      sum.tracers.resize(problem.tracers.size());
      const auto *const sources = problem.terms.find<UserSources>();
      if (sources == nullptr)
        return sum;

      const std::vector<double> variables = variables_at(position, state);
      const auto value_of = [&](const std::optional<SphereFormula> &formula)
      { return formula ? formula->finite_value(position, time, variables) : 0.; };
      sum.depth = value_of(sources->tendencies[0]);
      sum.wind = value_of(sources->tendencies[1]) * position.east() +
                 value_of(sources->tendencies[2]) * position.north();
      for (unsigned int k = 0; k < sum.tracers.size(); ++k)
        sum.tracers[k] = value_of(sources->tendencies[n_flow_components + k]);
      if (sources->has_case_water)
        sum.depth += problem.flow_case->water_source(Case::Batch(position.unit), time)[0];
      if (!sources->named.empty())
        add_named_sources(*sources, position, state, time, sum);
      return sum;
    }

    /// Also adds to `watched`, with the node's weight.
    PointTendency tendency_at(const Problem &problem, const Position &position,
                              const NodeState &state, const double time, const double weight,
                              std::vector<double> &watched)
    {
      PointTendency sum = users_tendency(problem, position, state, time);
      sum.of_sources = {sum.depth, sum.wind * position.east(), sum.wind * position.north()};
      sum.of_sources.insert(sum.of_sources.end(), sum.tracers.begin(), sum.tracers.end());
      if (const auto *const sources = problem.terms.find<UserSources>())
        for (unsigned int k = 0; k < sum.of_sources.size(); ++k)
          watched[k] += sources->may_vary(k) ? weight * sum.of_sources[k] : 0;

      if (const auto *const relaxation = problem.terms.find<Relaxation>())
      {
        const double gain =
            relaxation->rate *
            (relaxation->equilibrium->finite_value(position, time, variables_at(position, state)) -
             state.depth - state.bottom);
        sum.depth += gain;
        sum.of_sources[lambda_h] += gain;
        watched[lambda_h] += relaxation->equilibrium->varies() ? weight * state.area * gain : 0;
        if (relaxation->adds_mass_at_rest)
          sum.wind -= std::max(gain, 0.) / state.depth * state.velocity;
      }
      if (const auto *const friction = problem.terms.find<Friction>())
      {
        const double speed = state.velocity.norm(),
                     rate = quadratic_friction(problem, *friction, position, state, time) *
                            state.depth * speed;
        sum.wind -= (friction->drag_rate + rate) * state.velocity;
        watched[lambda_hu] += friction->is_sharp ? weight * rate * speed : 0;
      }
      return sum;
    }

    double sharp_error_of(const std::vector<double> &least_thresholds, const Step &step,
                          const PointTendency &tendency)
    {
      double error = 0;
      for (unsigned int k = 0; k < tendency.of_sources.size(); ++k)
        error = std::max(error, step.error_of_sharp(quantity_of_unknown(k), tendency.of_sources[k],
                                                    least_thresholds[k]));
      return error;
    }
  } // namespace

  std::vector<double> variables_at(const Position &position, const NodeState &state)
  {
    std::vector<double> variables = {state.depth, state.bottom, state.velocity * position.east(),
                                     state.velocity * position.north()};
    variables.insert(variables.end(), state.tracers.begin(), state.tracers.end());
    return variables;
  }

  double quadratic_friction(const Problem &problem, const Friction &friction,
                            const Position &position, const NodeState &state, const double time)
  {
    const auto value_of = [&](const Friction::Coefficient &coefficient)
    {
      return coefficient.formula
                 ? coefficient.formula->finite_value(position, time, variables_at(position, state))
                 : coefficient.number;
    };
    return problem.planet.gravity * square(value_of(friction.manning)) /
               std::pow(state.depth, 7. / 3) +
           value_of(friction.quadratic_drag) / square(state.depth);
  }

  SourceTerms source_terms(const NodeGrid &grid, const AtNodes<NodeState> &states,
                           const double time, const Fields &held, const Step *step)
  {
    const Problem &problem = grid.problem;
    const bool holds = held.n_blocks() > 0;
    Fields source(problem.n_components(), grid.cells.size() * problem.space.storage.n_modes);
    std::vector<std::vector<double>> watched(states.size(),
                                             std::vector<double>(problem.n_unknown_components()));
    const std::vector<double> least_thresholds = problem.least_thresholds();
    double local_error = 0;
    for (unsigned int cell = 0; cell < states.size(); ++cell)
    {
      const std::vector<double> held_water = holds ? grid.values(held.block(lambda_h), cell)
                                                   : std::vector<double>(states[cell].size());
      double strongest = 0, thinnest = std::numeric_limits<double>::infinity();
      for (unsigned int node = 0; node < states[cell].size(); ++node)
      {
        const NodeState &state = states[cell][node];
        const PointTendency tendency =
            tendency_at(problem, Position(grid.cells[cell].metrics[node].position), state, time,
                        grid.weights[node % grid.n] * grid.weights[node / grid.n], watched[cell]);
        if (step != nullptr)
          local_error = std::max(local_error, sharp_error_of(least_thresholds, *step, tendency));
        const double mass = state.area * state.depth, water = state.area * tendency.depth;
        strongest = std::max(strongest, std::abs(water));
        thinnest = std::min(thinnest, mass);
        grid.add_projection(source.block(lambda_h), cell, node, water);
        grid.add_momentum(source, cell, node, mass * tendency.wind + water * state.velocity);
        for (unsigned int k = 0; k < state.tracers.size(); ++k)
          grid.add_projection(source.block(first_tracer + k), cell, node,
                              mass * tendency.tracers[k] +
                                  state.tracers[k] * (water - held_water[node]));
      }
      if (step != nullptr)
        local_error = std::max(local_error, step->error_of_depth(strongest, thinnest, 0));
    }
    for (unsigned int c = 0; c < n_flow_components && holds; ++c)
      source.block(c) -= held.block(c);
    return {source, watched, local_error};
  }
} // namespace rkdleg::internal::reference
