#include "comparators/finite_volumes/weno.h"
#include "support.h"

#include <numeric>

namespace rkdleg::internal::weno_test
{
  /// At the cell's upper end, where all Legendre polynomials are 1.
  double end_value(const std::array<double, 5> &means)
  {
    const std::array<double, 5> modes = reconstruct(means);
    return std::accumulate(modes.begin(), modes.end(), 0.);
  }

  TEST(Weno, IsOfFifthOrderAlsoAtAnExtremum)
  {
    for (const double centre : {0.3, 1., pi / 2})
    {
      const auto error = [&](const double width)
      {
        // Of sin x + (x - centre)^5, whose fifth derivative is nowhere small.
        const auto primitive = [&](const double x)
        { return std::pow(x, 6) / 6 - std::cos(centre + x); };
        std::array<double, 5> means = {};
        for (int k = 0; k < 5; ++k)
          means[k] = (primitive((k - 1.5) * width) - primitive((k - 2.5) * width)) / width;
        return std::abs(end_value(means) - std::sin(centre + width / 2) - std::pow(width / 2, 5));
      };
      EXPECT_GT(std::log2(error(0.02) / error(0.01)), 4.8) << centre;
    }
  }

  TEST(Weno, IgnoresCellsBeyondAJump)
  {
    Random random;
    for (unsigned int trial = 0; trial < 100; ++trial)
    {
      const double far = random(1, 100), near = random(-1, 0);
      EXPECT_NEAR(end_value({near, near, near, far, far}), near, 1e-10);
      EXPECT_NEAR(end_value({far, far, near, near, near}), near, 1e-10);
      EXPECT_NEAR(end_value({near, near, near, near, far}), near, 1e-10);
    }
  }
} // namespace rkdleg::internal::weno_test
