#include "cases/fault.h"
#include "support.h"

#include <rkdleg/geometry/position.h>

namespace rkdleg::internal::fault_test
{
  /// At Okada's x and y, which start above the first corner of the bottom edge, at the depth d.
  double okada(const double x, const double y, const double d, const double dip, const double rake)
  {
    const double length = 3, width = 2;
    const Fault fault = {
        d - width * std::sin(dip * degree), length, width, 1, pi / 2, dip * degree, rake * degree};
    return fault.uplift(x - length / 2, y - width * std::cos(dip * degree));
  }

  /// Okada (1985), table 2, case 2.
  TEST(Fault, MeetsOkadasTable)
  {
    EXPECT_NEAR(okada(2, 3, 4, 70, 0), -2.747e-3, 5e-7);
    EXPECT_NEAR(okada(2, 3, 4, 70, 90), -3.564e-2, 5e-6);
  }

  TEST(Fault, IsContinuousAsItBecomesVertical)
  {
    Random random;
    for (unsigned int k = 0; k < 100; ++k)
    {
      const double x = random(-5, 8), y = random(-5, 5), rake = random(-180, 180);
      EXPECT_NEAR(okada(x, y, 4, 90, rake), okada(x, y, 4, 89.99, rake), 1e-4);
    }
  }

  /// Where a thrust breaks the surface, the step across it is the vertical part of the slip.
  TEST(Fault, StepsByItsSlipWhereItBreaksTheSurface)
  {
    const Fault fault = {0, 3, 2, 1, 0, 30 * degree, pi / 2};
    EXPECT_NEAR(fault.uplift(1e-7, 0.3) - fault.uplift(-1e-7, 0.3), 0.5, 1e-5);
    for (const double north : {-4., -1.5, 0., 1.5, 4.})
      EXPECT_LT(std::abs(fault.uplift(0, north)), 1);
  }
} // namespace rkdleg::internal::fault_test
