#pragma once

#include <array>

namespace rkdleg::internal
{
  /// A rectangular fault in an elastic half-space with a Poisson ratio of 1/4 (Okada 1985).
  class Fault
  {
  public:
    /// Lengths are in m, and the depth is that of the top edge. Angles are in radians. The strike
    /// is clockwise from north, and the fault dips to its right. A rake of a quarter turn is a
    /// thrust.
    Fault(double depth, double length, double width, double slip, double strike, double dip,
          double rake);

    /// In m, at these distances in m from the point above the middle of the top edge. On the
    /// trace of a fault that breaks the surface, it is the mean of the two sides.
    double uplift(double east, double north) const;

    /// From this many times its greater side on, a fault counts as four point sources. That is
    /// three times as quick, and errs by under 1e-4 of the uplift at that distance.
    static constexpr double far_away = 8;

    double depth, length, width;

  private:
    /// At x along the strike from the middle of the top edge, and y to the left of that edge. The
    /// point must not lie on the fault. `top` is the depth of that edge.
    double uplift_beside(double x, double y, double top) const;
    double uplift_far_away(double x, double y) const;

    /// The slip along the strike and up the dip, over -2 pi.
    std::array<double, 2> slips;

    double sin_strike, cos_strike;
    double S, C; ///< of the dip
  };
} // namespace rkdleg::internal
