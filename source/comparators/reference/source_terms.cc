#include "comparators/reference/source_terms.h"

namespace rkdleg::internal::reference
{
  namespace
  {
    /// The F_h, F and S of doc/physics_method.md at one point.
    struct PointTendency
    {
      double depth = 0;
      Vector3 wind;
      std::vector<double> tracers;
    };

    /// The k of Manning's friction -k u, in 1/s.
    double manning_friction(const Problem &problem, const double depth, const Vector3 &velocity)
    {
      const double n = problem.sources.manning;
      return n > 0 ? problem.planet.gravity * n * n * velocity.norm() / std::pow(depth, 4. / 3) : 0;
    }

    /// All lanes are given the same point.
    void add_named_sources(const Problem &problem, const Position &position, const NodeState &state,
                           const double time, PointTendency &sum)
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
      for (const std::unique_ptr<Source> &source : problem.sources.named)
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
      const Sources &sources = problem.sources;
      const Vector3 east = position.east(), north = position.north();
      std::vector<double> variables = {state.depth, state.bottom, state.velocity * east,
                                       state.velocity * north};
      variables.insert(variables.end(), state.tracers.begin(), state.tracers.end());
      const auto value_of = [&](const std::optional<SphereFormula> &formula)
      { return formula ? formula->finite_value(position, time, variables) : 0.; };

      const double relaxation =
          sources.relaxation_rate * (value_of(sources.equilibrium) - state.depth - state.bottom);
      double slowing =
          sources.drag_rate +
          std::min(manning_friction(problem, state.depth, state.velocity), most_friction);
      if (sources.adds_mass_at_rest)
        slowing += std::max(relaxation, 0.) / state.depth;

      PointTendency sum;
      sum.depth = value_of(sources.depth) + relaxation;
      sum.wind = value_of(sources.eastward_wind) * east + value_of(sources.northward_wind) * north -
                 slowing * state.velocity;
      for (const Tracer &tracer : problem.tracers.all)
        sum.tracers.push_back(value_of(tracer.source));
      if (problem.flow_case->has_water_source())
        sum.depth += problem.flow_case->water_source(Case::Batch(position.unit), time)[0];
      if (!sources.named.empty())
        add_named_sources(problem, position, state, time, sum);
      return sum;
    }
  } // namespace

  Fields source_terms(const NodeGrid &grid, const AtNodes<NodeState> &states, const double time,
                      const double most_friction, const Fields &held)
  {
    const Problem &problem = grid.problem;
    const bool holds = held.n_blocks() > 0;
    Fields gain(problem.n_components(), grid.cells.size() * problem.basis.n_modes);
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
        grid.add_projection(gain.block(lambda_h), cell, node, water);
        grid.add_momentum(gain, cell, node, mass * tendency.wind + water * state.velocity);
        for (unsigned int k = 0; k < state.tracers.size(); ++k)
          grid.add_projection(gain.block(first_tracer + k), cell, node,
                              mass * tendency.tracers[k] +
                                  state.tracers[k] * (water - held_water[node]));
      }
    }
    for (unsigned int c = 0; c < n_flow_components && holds; ++c)
      gain.block(c) -= held.block(c);
    return gain;
  }
} // namespace rkdleg::internal::reference
