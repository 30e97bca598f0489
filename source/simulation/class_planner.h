// Decides when the cells are sorted into classes of local steps anew.
#pragma once

#include "simulation/stepper.h"
#include "state/class_plan.h"

namespace rkdleg::internal
{
  /// It keeps all that it knows in the run's state. All ranks call its functions together.
  class ClassPlanner
  {
  public:
    /// The problem must allow local steps.
    ClassPlanner(const Settings &settings, RunState &state, const Stepper &stepper, Report report)
        : settings(settings), state(state), memory(state.class_memory), stepper(stepper),
          report(std::move(report))
    {
    }

    /// Before a step that must not pass the time `stop`. Returns whether look_again() is due.
    bool expects(double stop, const Solution &solution);

    /// Gives a solution that is up to date other classes if those save enough, and says whether it
    /// has.
    bool look_again(Solution &solution);

    /// Gives a solution on a new mesh its classes.
    void plan(Solution &solution);

    /// After a step: tells of the classes, if they are the run's first.
    void tell();

    /// Warns if much water is still owed.
    void check_accounts(const Solution &solution) const;

  private:
    ClassPlan look(const Solution &solution);

    const Settings &settings;
    RunState &state;
    ClassMemory &memory;
    const Stepper &stepper;
    const Report report;
    bool has_told = false;
  };
} // namespace rkdleg::internal
