#pragma once

#include <cmath>

namespace rkdleg::internal
{
  struct TurnAngle
  {
    double angle, cosine, sine;
  };

  /// For an angle that depends on the time alone, and so is the same at all nodes of a stage. Each
  /// thread remembers the last one.
  inline TurnAngle turn_angle(const double angle)
  {
    thread_local TurnAngle last = {0, 1, 0};
    if (angle != last.angle)
      last = {angle, std::cos(angle), std::sin(angle)};
    return last;
  }
} // namespace rkdleg::internal
