// How much of a change of mass is the sources' doing, and how much is drift.
#pragma once

#include "io/run_state.h"

namespace rkdleg::internal
{
  /// The parts of the change of a mass since time 0.
  struct MassBudget
  {
    double added_volume; ///< m^3

    /// Relative to the initial mass of the fluid, or to a tracer's InitialTracer::scale. The most
    /// that has been added takes its place: for the first if it is 0, and for the second if it is
    /// less.
    double added, drift;
  };

  /// A run's figures at one time.
  struct Findings : Diagnostics
  {
    /// Of the fluid, and then of each tracer.
    std::vector<MassBudget> budgets;
  };

  /// Takes the figures of the first output as those that later ones are measured from.
  void record_start(const Diagnostics &diagnostics, RunState &state);

  /// Of the state's own time.
  Findings with_budgets(const Diagnostics &diagnostics, const RunState &state);
} // namespace rkdleg::internal
