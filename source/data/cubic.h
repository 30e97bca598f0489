// Interpolation between the middle two of four points.
#pragma once

#include <algorithm>
#include <array>

namespace rkdleg::internal
{
  /// The weights at x of the cubic through four points.
  inline std::array<double, 4> cubic_weights(const std::array<double, 4> &points, const double x)
  {
    std::array<double, 4> weights = {};
    for (unsigned int i = 0; i < 4; ++i)
    {
      double top = 1, bottom = 1;
      for (unsigned int k = 0; k < 4; ++k)
        if (k != i)
        {
          top *= x - points[k];
          bottom *= points[i] - points[k];
        }
      weights[i] = top / bottom;
    }
    return weights;
  }

  /// A cubic between the middle two of four points, which keeps above a floor if the values do.
  ///
  /// It is the straight line plus a term for each of the three steps between the values. Over
  /// the intervals that a step reaches, its terms integrate to 0. So limiting a step keeps the
  /// integral, to which cutting off an undershoot would add. On even points, steps of at most
  /// 4.5 times the height of their lower end keep all Bernstein coefficients above the floor.
  class FlooredCubic
  {
  public:
    FlooredCubic(const std::array<double, 4> &points, const double x, const double floor)
        : floor(floor), fraction((x - points[1]) / (points[2] - points[1]))
    {
      const std::array<double, 4> weights = cubic_weights(points, x);
      of_steps = {-weights[0], weights[2] + weights[3] - fraction, weights[3]};
    }

    /// `value` takes the index of a point.
    template <typename Value>
    double operator()(const Value &value) const
    {
      const std::array<double, 4> f = {value(0), value(1), value(2), value(3)};
      double sum = f[1] + fraction * (f[2] - f[1]);
      for (unsigned int k = 0; k < 3; ++k)
      {
        const double most = 4.5 * std::max(std::min(f[k], f[k + 1]) - floor, 0.);
        sum += of_steps[k] * std::clamp(f[k + 1] - f[k], -most, most);
      }
      return std::max(sum, floor);
    }

  private:
    double floor, fraction;
    std::array<double, 3> of_steps = {};
  };
} // namespace rkdleg::internal
