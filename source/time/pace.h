#pragma once

#include "time/step_rule.h"

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// An integrator, with the steps that a run allows it.
  struct Pace
  {
    /// Whether the Courant number is above the automatic one, and so to blame for a failure.
    bool is_bold() const { return courant_number > automatic_courant_number; }

    double boldness() const { return courant_number / automatic_courant_number; }

    std::shared_ptr<const Integrator> integrator;
    StepRule rule;
    double courant_number = 0, automatic_courant_number = 0;

    /// The Courant number at which waves turn unstable, and the like for a decay's rate times the
    /// step.
    double wave_limit = 0, decay_limit = 0;

    /// In s. It keeps inertial oscillations accurate, and heeds Time/Longest step.
    double longest_step = 0;
  };
} // namespace rkdleg::internal
