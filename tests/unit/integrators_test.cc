#include "support.h"
#include "time/dense_output.h"
#include "time/properties.h"
#include "time/stage_fit.h"

#include <rkdleg/time/integrator.h>

#include <numeric>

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

  /// The result of a step from 1 with rate(stage, its input). It calls visit(stage, its result).
  template <typename Rate, typename Visit>
  double one_step(const Integrator &integrator, const double length, const Rate &rate,
                  const Visit &visit)
  {
    double S = 1, D = 0;
    for (std::size_t number = 0; number < integrator.stages.size(); ++number)
    {
      const Stage &stage = integrator.stages[number];
      const double k = length * rate(number, S);
      S = 1 + stage.state_from_increment * D + stage.state_from_rate * k;
      D = stage.increment_kept * D + stage.increment_from_rate * k;
      visit(number, S);
    }
    return S;
  }

  const std::vector<std::pair<std::string, int>> orders = {{"ssp_rk2", 2},      {"ssp_rk3", 3},
                                                           {"ssp_rk3_long", 3}, {"rk4", 4},
                                                           {"rk4_fitted", 4},   {"rk4_long", 4}};

  TEST(DenseOutput, LetsAShorterStepKeepItsOrder)
  {
    // A step of y' = y^2 from 1 is recorded. A third as long a step of z' = y z replays it, from
    // its middle. Then z grows by the factor (1 - start) / (1 - end).
    for (const auto &[name, order] : orders)
    {
      const auto integrator = integrators().create(name, {});
      const DenseOutput dense(*integrator);
      const auto error = [&](const double length)
      {
        DenseOutput::Coefficients record = {};
        one_step(
            *integrator, length, [](std::size_t, const double y) { return y * y; },
            [&](const std::size_t stage, const double y)
            {
              for (std::size_t j = 0; j < record.size(); ++j)
                record[j] += dense.recorded(stage)[j] * (y - 1);
            });
        const auto rate = [&](const std::size_t stage, const double z)
        {
          const DenseOutput::Coefficients weights = dense.replayed(stage, 0.5, 1. / 3);
          return z * std::inner_product(record.begin(), record.end(), weights.begin(), 1.);
        };
        return std::abs(one_step(*integrator, length / 3, rate, [](std::size_t, double) {}) -
                        (1 - length / 2) / (1 - length * 5 / 6));
      };
      EXPECT_GT(std::log2(error(0.02) / error(0.01)), order + 0.85) << name;
    }
  }

  TEST(Integrators, HaveTheirOrders)
  {
    for (const auto &[name, order] : orders)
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

  /// A method of order p with p stages errs by x^p / (p + 1)! in each radian, for a small turn x.
  TEST(Integrators, TurnAccuratelyAsFarAsTheirLeadingErrorAllows)
  {
    for (const auto &[name, turn] : {std::pair{"ssp_rk2", std::sqrt(6 * 2e-3)},
                                     {"ssp_rk3", std::cbrt(24 * 2e-4)},
                                     {"rk4", std::pow(120 * 2e-4, 0.25)}})
      EXPECT_NEAR(accurate_turn(*integrators().create(name, {})), turn - 0.005, 0.006) << name;
  }

  TEST(StageFit, IgnoresALineAndSeesAParabolaOrAnyJump)
  {
    for (const std::string name : {"ssp_rk3", "ssp_rk3_long", "rk4", "rk4_fitted", "rk4_long"})
    {
      const auto integrator = integrators().create(name, {});
      const StageFit fit(*integrator);
      const auto error_of = [&](const auto &source)
      {
        StageFit::Sums sums = {};
        for (std::size_t k = 0; k < integrator->stages.size(); ++k)
          fit.add(k, source(integrator->stages[k].time), sums);
        return fit.error(sums);
      };
      EXPECT_LT(error_of([](const double t) { return 3 - 5 * t; }), 1e-6) << name;
      EXPECT_NEAR(error_of([](const double t) { return 1 + t - 3 * t * t; }), 0.5, 1e-9) << name;
      for (const double start : {0.1, 0.3, 0.45, 0.55, 0.7, 0.85})
        EXPECT_GT(error_of([&](const double t) { return t > start ? 1. : 0.; }), 0.2) << name;
    }
  }
} // namespace rkdleg::internal::integrators_test
