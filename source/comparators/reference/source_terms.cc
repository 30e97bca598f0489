#include "comparators/reference/source_terms.h"

#include "terms/friction.h"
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
    };

    /// The k of Manning's friction -k u, in 1/s.
    double manning_friction(const Friction &friction, const double depth, const Vector3 &velocity)
    {
      return friction.roughness > 0 ? friction.roughness * velocity.norm() / std::pow(depth, 4. / 3)
                                    : 0;
    }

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

    PointTendency tendency_at(const Problem &problem, const Position &position,
                              const NodeState &state, const double time, const double most_friction)
    {

      const Vector3 east = position.east(), north = position.north();
      std::vector<double> variables = {state.depth, state.bottom, state.velocity * east,
                                       state.velocity * north};
      variables.insert(variables.end(), state.tracers.begin(), state.tracers.end());
      const auto value_of = [&](const std::optional<SphereFormula> &formula)
      { return formula ? formula->finite_value(position, time, variables) : 0.; };

      PointTendency sum;
      sum.tracers.resize(problem.tracers.size());
      if (const auto *const relaxation = problem.terms.find<Relaxation>())
      {
        sum.depth =
            relaxation->rate * (value_of(relaxation->equilibrium) - state.depth - state.bottom);
        if (relaxation->adds_mass_at_rest)
          sum.wind -= std::max(sum.depth, 0.) / state.depth * state.velocity;
      }
      if (const auto *const friction = problem.terms.find<Friction>())
        sum.wind -=
            (friction->drag_rate +
             std::min(manning_friction(*friction, state.depth, state.velocity), most_friction)) *
            state.velocity;
      const auto *const sources = problem.terms.find<UserSources>();
      if (sources == nullptr)
        return sum;

      sum.depth += value_of(sources->tendencies[0]);
      sum.wind +=
          value_of(sources->tendencies[1]) * east + value_of(sources->tendencies[2]) * north;
      for (unsigned int k = 0; k < sum.tracers.size(); ++k)
        sum.tracers[k] = value_of(sources->tendencies[n_flow_components + k]);
      if (sources->has_case_water)
        sum.depth += problem.flow_case->water_source(Case::Batch(position.unit), time)[0];
      if (!sources->named.empty())
        add_named_sources(*sources, position, state, time, sum);
      return sum;
    }
  } // namespace

  Fields source_terms(const NodeGrid &grid, const AtNodes<NodeState> &states, const double time,
                      const double most_friction, const Fields &held)
  {
    const Problem &problem = grid.problem;
    const bool holds = held.n_blocks() > 0;
    Fields source(problem.n_components(), grid.cells.size() * problem.space.storage.n_modes);
    for (unsigned int cell = 0; cell < states.size(); ++cell)
    {
      const std::vector<double> held_water = holds ? grid.values(held.block(lambda_h), cell)
                                                   : std::vector<double>(states[cell].size());
      for (unsigned int node = 0; node < states[cell].size(); ++node)
      {
        const NodeState &state = states[cell][node];
        const PointTendency tendency = tendency_at(
            problem, Position(grid.cells[cell].metrics[node].position), state, time, most_friction);
        const double mass = state.area * state.depth, water = state.area * tendency.depth;
        grid.add_projection(source.block(lambda_h), cell, node, water);
        grid.add_momentum(source, cell, node, mass * tendency.wind + water * state.velocity);
        for (unsigned int k = 0; k < state.tracers.size(); ++k)
          grid.add_projection(source.block(first_tracer + k), cell, node,
                              mass * tendency.tracers[k] +
                                  state.tracers[k] * (water - held_water[node]));
      }
    }
    for (unsigned int c = 0; c < n_flow_components && holds; ++c)
      source.block(c) -= held.block(c);
    return source;
  }
} // namespace rkdleg::internal::reference
