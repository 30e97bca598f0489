#pragma once

#include <cmath>

namespace rkdleg::internal
{
  struct Phase
  {
    double angle, cosine, sine;
  };

  /// For an angle that depends on the time alone, and so is the same at all nodes of a stage. Each
  /// thread remembers the last one.
  inline Phase phase_of(const double angle)
  {
    thread_local Phase last = {0, 1, 0};
    if (angle != last.angle)
      last = {angle, std::cos(angle), std::sin(angle)};
    return last;
  }
} // namespace rkdleg::internal
