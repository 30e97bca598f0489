#pragma once

#include <rkdleg/physics/state.h>

#include <stdexcept>

namespace rkdleg
{
  /// The chart in whose angle the evolution operator averages, by its principal axes.
  template <typename Number>
  struct Weighting
  {
    /// r: the shorter axis over the longer, from 1/sqrt(3) to 1.
    Number ratio = 1.;

    /// The longer axis, in the frame of the states.
    Direction<Number> axis = {1., 0.};
  };

  /// The weighting of the chart with the Jacobian `a`, whose columns are its tangent vectors.
  /// Throws std::domain_error if it is more distorted than the cubed sphere is at its corners.
  inline Weighting<double> weighting_of(const std::array<std::array<double, 2>, 2> &a)
  {
    // The principal axes are the eigenvectors of a a^T = mean + [[p, q], [q, -p]].
    const double first = square(a[0][0]) + square(a[0][1]);
    const double second = square(a[1][0]) + square(a[1][1]);
    const double mean = (first + second) / 2, p = (first - second) / 2;
    const double q = a[0][0] * a[1][0] + a[0][1] * a[1][1], spread = std::sqrt(p * p + q * q);
    if (!(spread < 0.501 * mean))
      throw std::domain_error("The axes of a weighting chart may differ by sqrt(3) at most.");
    if (spread < 1e-17 * mean)
      return {};

    const double x = p > 0 ? spread + p : q, y = p > 0 ? q : spread - p;
    const double length = std::sqrt(x * x + y * y);
    return {std::sqrt((mean - spread) / (mean + spread)), {x / length, y / length}};
  }
} // namespace rkdleg
