#include "support.h"

#include <rkdleg/base/vector_math.h>

namespace rkdleg::internal::vector_math_test
{
  /// Rounding could leave a range only near these points, where the function meets its bound.
  TEST(VectorFunctions, KeepTheirRanges)
  {
    Random random;
    for (unsigned int k = 0; k < 20000; ++k)
    {
      Simd x;
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        x[lane] =
            pi / 2 * std::round(random(-4, 4)) + random(-1, 1) * std::pow(10, random(-18, -4));
      const Simd sine = vector_sin(x), cosine = vector_cos(x), power = vector_exp(x);
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        ASSERT_LE(std::abs(cosine[lane]), 1) << x[lane];
        ASSERT_LE(std::abs(sine[lane]), std::min(std::abs(x[lane]), 1.)) << x[lane];
        ASSERT_GE((power[lane] - 1) * x[lane], 0) << x[lane];
        ASSERT_NEAR(cosine[lane], std::cos(x[lane]), 1e-15);
        ASSERT_NEAR(sine[lane], std::sin(x[lane]), 1e-15);
        ASSERT_NEAR(power[lane] / std::exp(x[lane]), 1, 1e-15);
      }
    }
  }

  TEST(VectorFunctions, KeepWhatIsNotFinite)
  {
    const Simd infinity = HUGE_VAL, nan = std::nan("");
    for (const Simd &result : {vector_sin(nan), vector_cos(nan), vector_exp(nan),
                               vector_sin(infinity), vector_cos(infinity)})
      EXPECT_TRUE(std::isnan(result[0]));
    EXPECT_EQ(vector_exp(infinity)[0], HUGE_VAL);
    EXPECT_EQ(vector_exp(-infinity)[0], 0);
  }
} // namespace rkdleg::internal::vector_math_test
