#pragma once

#include "data/relief_grid.h"

namespace rkdleg::internal
{
  /// The relief of one file, in as much detail as is asked for.
  class ReliefLayer
  {
  public:
    /// A grid with more points is not held whole.
    static constexpr std::size_t largest_whole = 1 << 26;

    /// The points of a grid that are read at the start: all, or an overview of a few million.
    static std::size_t first_stride(const GridAxes &axes);

    /// Gives the heights at some of the file's points, in m, with NaN for gaps.
    using Reader = std::function<GridValues(const GridAxes &points)>;

    /// `values` are at the points axes.thinned(stride), where `stride` is a power of 2. Finer ones
    /// come from `read`, in tiles.
    ReliefLayer(const GridAxes &axes, std::size_t stride, GridValues values, const Reader &read,
                bool may_have_gaps);

    const ReliefGrid &finest() const { return grids.front(); }
    const ReliefGrid &overview() const { return grids.back(); }

    /// The coarsest that still has some points under a kernel of this width, in radians.
    const ReliefGrid &grid_for(double width) const;

    /// The most memory that it takes.
    double bytes() const;

    Footprint footprint;

    /// The lesser of the finest grid's two, in radians.
    double spacing;

  private:
    /// Each has half the points of the one before along both axes.
    std::vector<ReliefGrid> grids;
  };
} // namespace rkdleg::internal
