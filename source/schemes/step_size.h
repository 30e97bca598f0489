#pragma once

#include "schemes/problem.h"

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// The name of the integrator that "auto" stands for.
  std::string automatic_integrator(unsigned int degree);

  /// The Courant number that "auto" stands for: a safe share of the linear stability limit.
  double automatic_courant_number(const Problem &problem, const Integrator &integrator);

  /// The end of the next step from `time`, if a step may be `longest` and must not pass `target`.
  double end_of_step(double time, double longest, double target);
} // namespace rkdleg::internal
