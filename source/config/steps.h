// How long a step may be: the Courant limits of a problem, and what "auto" makes of them.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal
{
  /// The name of the integrator that "auto" stands for. A limiter needs one that is SSP.
  std::string automatic_integrator(const Problem &problem, bool needs_ssp);

  /// The rule under which the stability limit holds for any wind and rotation.
  StepRule safe_step_rule(const Problem &problem, const Integrator &integrator);

  /// What "auto" stands for under the problem's step rule: a little below the linear stability
  /// limit, and with the limiter near the limit of positivity.
  double automatic_courant_number(const Problem &problem, const Integrator &integrator);

  /// With the limiter, a run may not ask for more.
  double largest_limited_courant_number(unsigned int degree, const Integrator &integrator);

  /// The problem's step rule, with the share that each term takes. `formula_rate` is that of
  /// fastest_rate_of_formulas().
  StepRule step_rule_with_terms(const Problem &problem, const Integrator &integrator,
                                double formula_rate);
} // namespace rkdleg::internal
