#pragma once

#include <rkdleg/time/integrator.h>

#include <array>
#include <cmath>

namespace rkdleg::internal
{
  /// Estimates how well a step integrates a source, from how far the source's values in the stages
  /// scatter about a straight line in time. For a parabola, the estimate is the error of the
  /// trapezoidal rule. If the stages have only two times, it is a twentieth of the source's change.
  class StageFit
  {
  public:
    /// Of a source's values: their squares, and their products with two orthonormal polynomials.
    using Sums = std::array<double, 3>;

    explicit StageFit(const Integrator &integrator);

    void add(const std::size_t stage, const double value, Sums &sums) const
    {
      sums[0] += value * value;
      sums[1] += polynomials[0][stage] * value;
      sums[2] += polynomials[1][stage] * value;
    }

    /// The source's typical size, and the error of its mean over the step.
    double size(const Sums &sums) const
    {
      return std::sqrt(sums[0] / static_cast<double>(polynomials[0].size()));
    }
    double error(const Sums &sums) const { return factor * scatter(sums); }

  private:
    /// The difference may be negative by rounding, and NaN must stay.
    static double scatter(const Sums &sums)
    {
      return std::sqrt(std::abs(sums[0] - sums[1] * sums[1] - sums[2] * sums[2]));
    }

    /// At the stages' times. The second is 0 unless there are three or more.
    std::array<std::vector<double>, 2> polynomials;
    double factor = 0;
  };
} // namespace rkdleg::internal
