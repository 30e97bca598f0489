#pragma once

namespace rkdleg::internal
{
  /// A rectangular fault in an elastic half-space with a Poisson ratio of 1/4 (Okada 1985).
  struct Fault
  {
    /// In m, at these distances in m from the point above the middle of the top edge. On the
    /// trace of a fault that breaks the surface, it is the mean of the two sides.
    double uplift(double east, double north) const;

    /// In m. The depth is that of the top edge.
    double depth, length, width, slip;

    /// In radians. The strike is clockwise from north, and the fault dips to its right. A rake of a
    /// quarter turn is a thrust.
    double strike, dip, rake;
  };
} // namespace rkdleg::internal
