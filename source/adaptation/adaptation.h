#pragma once

#include "adaptation/focus.h"
#include "state/projection.h"

#include <rkdleg/adaptation/indicator.h>
#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  /// A round has stopped short, since its mesh would not fit the memory. The solution is whole.
  struct MeshTooLarge : RunError
  {
    using RunError::RunError;
  };

  /// Rounds of refinement and coarsening. All ranks call its functions together.
  class Adaptation
  {
  public:
    using Work = std::function<void()>;

    static void declare_parameters(Parameters &parameters);

    /// `initial` projects the case's initial state. The memory has room for `most_cells`.
    Adaptation(Parameters &parameters, const Problem &problem, CaseProjection &initial,
               double most_cells);

    /// Empty unless its owner sets it, which comes before the first round.
    std::optional<Focus> focus;

    /// Whether a source that sets in should bring a round at once.
    bool follows_sources() const
    {
      return follows_features() && !interval &&
             (problem.terms.any(&Term::drives_flow) || problem.tracers.has_sources());
    }

    /// Refines the base mesh for the initial state, and returns the time of the next round.
    /// `initialise` sets the solution on the present mesh.
    double start(CubedSphere &mesh, const Solution &solution, const Work &initialise) const;

    /// One round, which returns the time of the next. `carry_out` must do what the flags of the
    /// mesh say, and take the solution along. It is called once for each level that a cell changes.
    double adapt(const Solution &solution, double time, const Work &carry_out) const;

    /// The time of the next round, for a state that has just been set at this time.
    double round_after_setting(const double time) const
    {
      return follows_features() || problem.levels.has_boxes() ? time : never;
    }

    /// Whether the indicator changes the mesh after the start.
    bool follows_features() const
    {
      return problem.levels.leave_a_choice() && indicator->motion() != Indicator::Motion::none;
    }

    /// The time that a step must not pass, so that the rounds do not depend on the steps. Without
    /// the round that is planned for `round` it would aim at `until`, and be at most `longest`
    /// long.
    double stop_for(double round, double time, double until, double longest) const;

  private:
    /// What one pass of a round aims at.
    struct Plan
    {
      /// For each cell: what the boxes allow, and the level that it should have.
      std::vector<LevelRange> ranges;
      std::vector<unsigned int> levels;

      /// That of the next round, until which the levels must serve.
      double until;

      /// About how many cells of this rank the whole round will leave, at the least.
      double n_cells;
    };

    Plan plan(const Solution &solution, double time) const;

    /// From the levels that the cells are about to have at most, or 0 where they cannot change.
    double next_round(const Solution &solution, const std::vector<unsigned int> &levels,
                      double time) const;

    std::vector<Indicator::Wish> wishes(const Solution &solution, double time, double until) const;

    /// Raises the plan's levels in all that a feature can reach before the next round.
    void add_buffers(const Solution &solution, const std::vector<Indicator::Wish> &wishes,
                     double span, Plan &plan) const;

    /// Raises them where coarse cells would stir a lake, or let a dike leak.
    void keep_other_shores(const CubedSphere &mesh, Plan &plan) const;

    /// The message that refuses a plan, if it would not fit the memory.
    std::optional<std::string> refusal_of(const CubedSphere &mesh, const Plan &plan) const;

    /// How fast a feature in a cell moves through the chart, in radians a second.
    double feature_speed(const Solution &solution, unsigned int cell) const;

    const Problem &problem;
    CaseProjection &initial;
    const double most_cells;
    std::unique_ptr<Indicator> indicator;
    std::optional<double> interval;
  };
} // namespace rkdleg::internal
