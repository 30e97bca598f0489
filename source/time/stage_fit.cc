#include "time/stage_fit.h"

#include <cmath>
#include <set>

namespace rkdleg::internal
{
  StageFit::StageFit(const Integrator &integrator)
  {
    const auto count = static_cast<double>(integrator.stages.size());
    std::set<double> times;
    double mean = 0, spread = 0;
    for (const Stage &stage : integrator.stages)
    {
      times.insert(stage.time);
      mean += stage.time / count;
    }
    for (const Stage &stage : integrator.stages)
      spread += std::pow(stage.time - mean, 2);

    const bool fits_a_slope = times.size() > 2;
    for (const Stage &stage : integrator.stages)
    {
      polynomials[0].push_back(1 / std::sqrt(count));
      polynomials[1].push_back(fits_a_slope ? (stage.time - mean) / std::sqrt(spread) : 0);
    }
    if (times.size() < 2)
      return;

    // The lowest power of the time that does not fit sets the scale.
    Sums sums = {};
    for (std::size_t k = 0; k < integrator.stages.size(); ++k)
      add(k, std::pow(integrator.stages[k].time, fits_a_slope ? 2 : 1), sums);
    factor = (fits_a_slope ? 1. / 6 : 1. / 20) / scatter(sums);
  }
} // namespace rkdleg::internal
