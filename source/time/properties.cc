#include "time/properties.h"

#include <cmath>
#include <complex>

namespace rkdleg::internal
{
  namespace
  {
    using Rows = std::vector<std::vector<double>>;

    /// Kraaijevanger's condition: with P = r A (1 + r A)^-1, no entry of P is negative, and no row
    /// adds up to more than 1.
    bool is_monotone(const Rows &butcher, const double r)
    {
      const double rounding = 1e-13;
      Rows convex;
      for (const std::vector<double> &row : butcher)
      {
        std::vector<double> weights = row;
        double sum = 0;
        for (std::size_t j = 0; j < row.size(); ++j)
        {
          for (std::size_t k = j + 1; k < row.size(); ++k)
            weights[j] -= row[k] * convex[k][j];
          weights[j] *= r;
          sum += weights[j];
          if (weights[j] < -rounding || sum > 1 + rounding)
            return false;
        }
        convex.push_back(weights);
      }
      return true;
    }

    /// What a step makes of 1, under the rate z in a step.
    template <typename Number>
    Number amplification(const Integrator &integrator, const Number z)
    {
      Number value = 1, increment = 0;
      for (const Stage &stage : integrator.stages)
      {
        const Number rate = z * value;
        value = 1. + stage.state_from_increment * increment + stage.state_from_rate * rate;
        increment = stage.increment_kept * increment + stage.increment_from_rate * rate;
      }
      return value;
    }
  } // namespace

  Rows butcher_rows(const Integrator &integrator)
  {
    Rows rows(1);
    std::vector<double> increment;
    for (const Stage &stage : integrator.stages)
    {
      std::vector<double> &row = rows.emplace_back(increment);
      for (std::size_t k = 0; k < row.size(); ++k)
      {
        row[k] *= stage.state_from_increment;
        increment[k] *= stage.increment_kept;
      }
      row.push_back(stage.state_from_rate);
      increment.push_back(stage.increment_from_rate);
    }
    return rows;
  }

  std::vector<double> final_weights(const Integrator &integrator)
  {
    return butcher_rows(integrator).back();
  }

  double real_stability_limit(const Integrator &integrator)
  {
    unsigned int hundredths = 1;
    while (hundredths < 100'000 &&
           std::abs(amplification(integrator, (hundredths + 1) / -100.)) <= 1)
      ++hundredths;
    return hundredths / 100.;
  }

  double accurate_turn(const Integrator &integrator)
  {
    const auto error = [&](const double angle)
    {
      const std::complex<double> z(0, angle);
      return std::abs(amplification(integrator, z) - std::exp(z)) / angle;
    };
    const double tolerance = integrator.stages.size() > 2 ? 2e-4 : 2e-3;
    unsigned int hundredths = 1;
    while (hundredths < 1000 && error((hundredths + 1) / 100.) <= tolerance)
      ++hundredths;
    return hundredths / 100.;
  }

  double ssp_coefficient(const Integrator &integrator)
  {
    // An explicit method's coefficient is at most its number of stages.
    const Rows butcher = butcher_rows(integrator);
    unsigned int hundredths = 0;
    while (hundredths < 100 * integrator.stages.size() &&
           is_monotone(butcher, (hundredths + 1) / 100.))
      ++hundredths;
    return hundredths / 100.;
  }
} // namespace rkdleg::internal
