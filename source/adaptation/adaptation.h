#pragma once

#include "state/solution.h"

#include <rkdleg/adaptation/indicator.h>

namespace rkdleg::internal
{
  /// Rounds of refinement and coarsening. All ranks call its functions together.
  class Adaptation
  {
  public:
    static void declare_parameters(Parameters &parameters);

    /// Reads Adaptation/Levels.
    static unsigned int finest_level(const Parameters &parameters);

    Adaptation(Parameters &parameters, const Problem &problem);

    /// The time of a round that does not come.
    static constexpr double never = std::numeric_limits<double>::max();

    /// Whether the indicator changes the mesh after the start.
    bool has_rounds() const
    {
      return problem.finest_level > 0 && indicator->motion() != Indicator::Motion::none;
    }

    /// Whether a source that sets in should bring a round at once.
    bool follows_sources() const
    {
      return has_rounds() && !interval &&
             (problem.terms.any(&Term::drives_flow) || problem.tracers.has_sources());
    }

    /// Refines the base mesh for the initial state, and returns the time of the next round.
    /// `initialise` sets the solution on the present mesh, by the quadrature of a given level.
    double start(CubedSphere &mesh, Solution &solution,
                 const std::function<void(unsigned int level)> &initialise) const;

    /// One round, which returns the time of the next. `before_change` is called if the mesh
    /// changes.
    double adapt(CubedSphere &mesh, Solution &solution, double time,
                 const std::function<void()> &before_change) const;

    /// Whether the round that is planned for `round` comes at this time, up to rounding.
    static bool is_due(double round, double time);

    /// The time that a step must not pass, so that the rounds do not depend on the steps. Without
    /// that round it would aim at `until`, and be at most `longest` long.
    double stop_for(double round, double time, double until, double longest) const;

  private:
    double next_round(const Solution &solution, double time) const;

    /// For each cell, with the buffer around features.
    std::vector<unsigned int> wanted_levels(const Solution &solution, double time,
                                            double until) const;

    /// How fast a feature in a cell moves through the chart, in radians a second.
    double feature_speed(const Solution &solution, unsigned int cell) const;

    const Problem &problem;
    std::unique_ptr<Indicator> indicator;
    std::optional<double> interval;
  };
} // namespace rkdleg::internal
