#pragma once

#include "diagnostics/diagnostics.h"

#include <cstdint>
#include <limits>
#include <map>

namespace rkdleg::internal
{
  /// Wall time, in seconds.
  struct Seconds
  {
    double setup = 0, stepping = 0, adaptation = 0, output = 0;
  };

  /// A tracer's mass at time 0, and what its changes are relative to, in m^3.
  struct InitialTracer
  {
    double mass = 0, scale = 1;

    /// If so, its initial range no longer bounds it.
    bool has_had_source = false;
  };

  /// What the steps so far have taught about the sources. Its vectors go by quantity, as those of
  /// StepFindings do, and are empty if nothing is known.
  struct StepMemory
  {
    /// No step is longer, in s.
    double bound = std::numeric_limits<double>::max();

    /// Of the last step.
    double formula_rate = 0, friction_rate = 0;

    /// The greatest so far: of the sizes, and of a step's mean change since the source was off.
    std::vector<double> sizes, changes;
  };

  /// What a run has learnt of its classes of local steps, and what those have done.
  struct ClassMemory
  {
    void forget_limits()
    {
      bounds.clear();
      formula_rates.clear();
      momentum = 0;
    }

    /// As in StepMemory, for each class. They are empty if there is one.
    std::vector<double> bounds, formula_rates;

    /// As StepMemory::changes, but of the means over the area.
    std::vector<double> changes_by_area;

    /// StepFindings::momentum of all classes, in the last cycle.
    double momentum = 0;

    /// RunState::cell_evaluations and the time in s, when the classes were last looked at. The time
    /// is negative before the first look.
    std::uint64_t evaluations_at_look = 0;
    double time_of_look = -1;

    /// The time that the steps head for, how far that was when they began to, and the longest such
    /// span since the look and before it. In s.
    double stop = 0, span = 0, longest_span = 0, planned_span = 0;

    /// As in ClassPlan, at that look, and the work of the last cycle in the same unit.
    double ideal_work = 0, planned_work = 0, last_work = 0;

    /// The cell evaluations that the cycles so far have saved beside global steps, and that they
    /// would have saved more if each cell had taken just its own.
    double saved = 0, missed = 0;
  };

  /// All that a run carries along besides its solution. Times are simulated, in seconds.
  struct RunState
  {
    void forget_steps()
    {
      step_memory = {};
      class_memory.forget_limits();
      class_memory.changes_by_area.clear();
    }

    double time = 0;
    std::uint64_t steps = 0, evaluations = 0, cell_evaluations = 0;
    Seconds seconds;

    double next_adaptation = 0;
    double output_interval = 0;

    /// They are empty until the program has written, and so in a Model that it has never stepped.
    std::vector<double> output_times;

    /// At the first of those.
    Invariants initial;
    std::vector<InitialTracer> initial_tracers;

    /// What sources have added since then, in m^3: to the fluid, and then to each tracer. It is
    /// empty if they never could.
    std::vector<double> added;

    /// The greatest size that each of those has had. It may be empty.
    std::vector<double> most_added;

    StepMemory step_memory;
    ClassMemory class_memory;

    /// By the tracer's name: the range that a caller has set, in the place of the initial one.
    std::map<std::string, std::array<double, 2>> tracer_ranges;
  };
} // namespace rkdleg::internal
