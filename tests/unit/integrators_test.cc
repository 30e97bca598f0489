#include "support.h"
#include "time/ssp.h"

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal::integrators_test
{
  /// y' = y^2 cos t from y = 1/2 has the solution 1 / (2 - sin t).
  double error_at_two(const Integrator &integrator, const unsigned int steps)
  {
    double U = 0.5;
    for (unsigned int step = 0; step < steps; ++step)
    {
      double S = U, D = 0;
      for (const Stage &stage : integrator.stages)
      {
        const double length = 2. / steps,
                     k = length * S * S * std::cos((step + stage.time) * length);
        S = U + stage.state_from_increment * D + stage.state_from_rate * k;
        D = stage.increment_kept * D + stage.increment_from_rate * k;
      }
      U = S;
    }
    return std::abs(U - 1 / (2 - std::sin(2.)));
  }

  TEST(Integrators, HaveTheirOrders)
  {
    for (const auto &[name, order] : {std::pair{"ssp_rk2", 2},
                                      {"ssp_rk3", 3},
                                      {"ssp_rk3_long", 3},
                                      {"rk4", 4},
                                      {"rk4_fitted", 4},
                                      {"rk4_long", 4}})
    {
      const auto integrator = integrators().create(name, {});
      const unsigned int steps = 1024 / integrator->stages.size();
      EXPECT_NEAR(
          std::log2(error_at_two(*integrator, steps) / error_at_two(*integrator, 2 * steps)), order,
          0.1)
          << name;
    }
  }

  /// The coefficients are those of Gottlieb, Ketcheson and Shu (2011).
  TEST(Integrators, HaveTheirSspCoefficients)
  {
    for (const auto &[name, coefficient] : {std::pair{"ssp_rk2", 1},
                                            {"ssp_rk3", 1},
                                            {"ssp_rk3_long", 2},
                                            {"rk4", 0},
                                            {"rk4_fitted", 0},
                                            {"rk4_long", 0}})
      EXPECT_EQ(ssp_coefficient(*integrators().create(name, {})), coefficient) << name;

    Integrator midpoint;
    midpoint.stages = {{0, 0, 0.5, 0, 0}, {0.5, 0, 1, 0, 0}};
    EXPECT_EQ(ssp_coefficient(midpoint), 0);
  }
} // namespace rkdleg::internal::integrators_test
