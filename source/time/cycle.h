// The length of a cycle of local steps. Each class divides the step of the one before it into equal
// parts, so a slightly shorter cycle may save a whole part.
#pragma once

#include <cmath>
#include <vector>

namespace rkdleg::internal
{
  struct ClassLoad
  {
    double longest_step; ///< s
    double work;         ///< of one step
  };

  struct Cycle
  {
    double length; ///< s
    double work;   ///< in a second
  };

  /// The one with the least work, for classes from the slowest. If `span`, in s, is only some
  /// cycles long, it is a whole number of them.
  inline Cycle best_cycle(const std::vector<ClassLoad> &classes, const double span)
  {
    constexpr int n_trials = 24;
    const double longest = classes[0].longest_step;
    Cycle best = {0, HUGE_VAL};
    for (int trial = 0; trial < n_trials; ++trial)
    {
      Cycle own = {longest * std::exp2(-static_cast<double>(trial) / n_trials), 0};
      if (span < 64 * longest)
        own.length = span / std::max(std::ceil(span / own.length), 1.);
      double step = own.length;
      for (const ClassLoad &one : classes)
      {
        step /= std::ceil(step / one.longest_step * (1 - 1e-9));
        own.work += one.work / step;
      }
      if (trial == 0 || own.work < 0.999 * best.work)
        best = own;
    }
    return best;
  }
} // namespace rkdleg::internal
