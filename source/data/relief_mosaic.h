#pragma once

#include "data/relief_layer.h"

namespace rkdleg::internal
{
  /// The ground that several files make up: at each place, that of the first with a value there.
  struct ReliefMosaic
  {
    /// The interpolant, in m.
    double at(double longitude, double latitude) const;

    /// The means of the ground under hats, which are parts of a kernel of this width in radians.
    std::vector<double> means(const KernelPatch &hats, double width) const;

    /// The last is global, and has no gaps.
    std::vector<ReliefLayer> layers;

    ReliefInterpolation interpolation;
  };
} // namespace rkdleg::internal
