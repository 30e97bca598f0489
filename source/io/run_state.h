#pragma once

#include "diagnostics/diagnostics.h"

#include <cstdint>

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

  /// All that a run carries along besides its solution. Times are simulated, in seconds.
  struct RunState
  {
    double time = 0;
    std::uint64_t steps = 0, evaluations = 0, cell_evaluations = 0;
    Seconds seconds;

    double next_adaptation = 0;
    double output_interval = 0;
    std::vector<double> output_times;

    /// At time 0.
    Invariants initial;
    std::vector<InitialTracer> initial_tracers;

    /// What sources have added since then, as Scheme::added_in_step() has it, on all ranks. It is
    /// empty if they never could.
    std::vector<double> added;
  };
} // namespace rkdleg::internal
