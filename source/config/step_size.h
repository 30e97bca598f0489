#pragma once

#include "state/problem.h"

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// The name of the integrator that "auto" stands for.
  std::string automatic_integrator(const Problem &problem, bool needs_ssp);

  /// The rule under which the stability limit holds for any wind and rotation.
  StepRule safe_step_rule(const Problem &problem, const Integrator &integrator);

  /// Makes the problem's rule allow for its sources, its viscosity and its tracers' bounds.
  void allow_for_processes(Problem &problem, const Integrator &integrator);

  /// The s of the interior penalty method, in doc/physics_method.md.
  double viscous_penalty(const Basis &basis);

  /// The Courant number that "auto" stands for: a little below the linear stability limit, and
  /// with the limiter near the limit of positivity.
  double automatic_courant_number(const Problem &problem, const Integrator &integrator);

  /// With the limiter, a run may not ask for more.
  double largest_limited_courant_number(unsigned int degree, const Integrator &integrator);

  /// The end of the next step from `time`, if a step may be `longest` and must not pass `target`.
  double end_of_step(double time, double longest, double target);
} // namespace rkdleg::internal
