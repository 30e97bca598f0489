#pragma once

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// How many forward Euler steps long a step may be, while every stage is a convex combination of
  /// such steps and so keeps the depth positive. It is 0 if the method is not SSP.
  double ssp_coefficient(const Integrator &integrator);
} // namespace rkdleg::internal
