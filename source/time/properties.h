#pragma once

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// How many forward Euler steps long a step may be, while every stage is a convex combination of
  /// such steps and so keeps the depth positive. It is 0 if the method is not SSP.
  double ssp_coefficient(const Integrator &integrator);

  /// For each stage value and the result, the weights of the rates before it.
  std::vector<std::vector<double>> butcher_rows(const Integrator &integrator);

  /// The weight of each stage's rate in the step's result.
  std::vector<double> final_weights(const Integrator &integrator);

  /// The greatest rate of decay, times the step, up to which the method is stable.
  double real_stability_limit(const Integrator &integrator);

  /// The greatest angle by which a step may turn an oscillation, in radians, while it errs by at
  /// most 2e-4 in each radian. A method of two stages or fewer may err ten times as much.
  double accurate_turn(const Integrator &integrator);
} // namespace rkdleg::internal
