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

  /// The fault points north, so its trace and that line's continuations lie at east = 0. A point
  /// of a mesh is there only up to rounding.
  TEST(Fault, HasTheMeanOfItsTwoSidesOnItsTrace)
  {
    for (const double dip : {5, 14, 45, 80, 90})
      for (const double rake : {0, 90, 104})
        for (const double depth : {0., 1e-10})
        {
          const Fault fault = {depth, 450e3, 100e3, 1, 0, dip * degree, rake * degree};
          for (const double north : {-400e3, -100e3, 0., 224e3, 400e3})
            for (const double east : {0., 1e-11, -3e-10})
              ASSERT_NEAR(fault.uplift(east, north),
                          (fault.uplift(0.1, north) + fault.uplift(-0.1, north)) / 2, 1e-4)
                  << dip << " " << rake << " " << east << " " << north;
        }
  }

  TEST(Fault, StaysBelowItsSlipAtTheEndsOfItsTrace)
  {
    for (const double dip : {5, 37, 80, 90})
      for (const double rake : {0, 45, 90})
        for (const double east : {0., 1e-300, -1e-11})
          for (const double north : {-225e3, 225e3, 225e3 + 3e-11})
            EXPECT_LT(std::abs(Fault{0, 450e3, 100e3, 1, 0, dip * degree, rake * degree}.uplift(
                          east, north)),
                      1)
                << dip << " " << rake << " " << east << " " << north;
  }

  /// Single terms are singular abeam of the ends, and where the fault's plane meets the surface.
  TEST(Fault, IsContinuousWhereItBecomesPointSources)
  {
    for (const double dip : {5., 45., 90.})
      for (const double rake : {0., 104.})
        for (const auto &[length, width] : {std::pair(3., 2.), {3., 0.1}, {0.5, 3.}})
        {
          const Fault fault = {1, length, width, 1, 0.3, dip * degree, rake * degree};
          double largest = 0, jump = 0;
          for (int k = 0; k < 36; ++k)
          {
            const auto at = [&](const double share)
            {
              const double distance = 3 * Fault::far_away * share;
              return fault.uplift(distance * std::sin(k * pi / 18),
                                  distance * std::cos(k * pi / 18));
            };
            largest = std::max(largest, std::abs(at(1 - 1e-9)));
            jump = std::max(jump, std::abs(at(1 + 1e-9) - at(1 - 1e-9)));
          }
          EXPECT_LT(jump, 1e-4 * largest) << dip << ' ' << rake << ' ' << length;
        }
  }

  TEST(Fault, IsContinuousAboveABuriedFault)
  {
    for (const double dip : {14, 45, 90})
      for (const double rake : {0, 90})
      {
        const Fault fault = {1, 3, 2, 1, 0, dip * degree, rake * degree};
        for (const double east : {-1 / std::tan(dip * degree), 0., 2 * std::cos(dip * degree), 9.})
          for (const double north : {-1.5, 0., 1.5})
            EXPECT_NEAR(fault.uplift(east, north), fault.uplift(east + 1e-7, north + 2e-7), 1e-6);
      }
  }
} // namespace rkdleg::internal::fault_test
