#pragma once

namespace rkdleg
{
  /// The Earth of Williamson et al. (1992), unless it is changed.
  struct Planet
  {
    double radius = 6.37122e6;       ///< m
    double gravity = 9.80616;        ///< m/s^2
    double rotation_rate = 7.292e-5; ///< rad/s
  };

  /// In seconds.
  constexpr double day = 86400;
} // namespace rkdleg
