// How long a step may be: the Courant limits of a problem, and what "auto" makes of them.
#pragma once

#include "state/survey.h"
#include "time/pace.h"

namespace rkdleg::internal
{
  /// Whether the flow starts as low waves on a deep sea, and nothing drives it. The cells that set
  /// the step then cannot run dry, and the limiter allows longer steps.
  bool has_low_waves(const Problem &problem, const Survey &survey);

  /// The name of the integrator that "auto" stands for. A limiter needs one that is SSP.
  std::string automatic_integrator(const Problem &problem, bool needs_ssp);

  /// With the limiter, a run may not ask for more.
  double largest_limited_courant_number(const Problem &problem, unsigned int degree,
                                        const Integrator &integrator);

  /// An integrator's steps under the paper's rule or the safe one, with the share that each term
  /// takes. Its Courant number is the automatic one, and its steps have no bound from the user.
  Pace automatic_pace(const Problem &problem, const std::string &integrator, bool has_papers_rule);

  /// How thick the aprons must be for this pace.
  LocalSteps local_steps_for(const Problem &problem, const Pace &pace, bool is_forced);
} // namespace rkdleg::internal
