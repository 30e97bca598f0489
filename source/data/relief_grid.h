#pragma once

#include "data/cell_means.h"
#include "data/grid_axes.h"
#include "data/grid_values.h"

namespace rkdleg::internal
{
  /// What the cells of a grid cover. A cell reaches halfway to the next point, and as far beyond
  /// the last.
  struct Footprint
  {
    explicit Footprint(const GridAxes &axes);

    /// Whether it comes within about `reach` radians of a point.
    bool is_near(const Position &position, double reach) const;

    /// On the unit sphere.
    double area() const { return (x.high - x.low) * (std::sin(y.high) - std::sin(y.low)); }

    AngleRange x, y;
    bool is_periodic;
  };

  /// How the ground runs between a grid's points.
  struct ReliefInterpolation
  {
    bool is_cubic = true;

    /// No value is lower, in m.
    double floor = -HUGE_VAL;
  };

  /// Heights on one grid, in m, with NaN for gaps.
  class ReliefGrid
  {
  public:
    /// The points along each side of a tile. Those at the grid's ends may have fewer.
    static constexpr long tile_size = 128;

    /// Gives the values of the tile in this column and row of tiles, which last until its next
    /// call.
    using Tiles = std::function<const GridValues &(long column, long row)>;

    /// With all values at hand.
    ReliefGrid(const GridAxes &axes, const Footprint &footprint, GridValues values);

    /// With values that are fetched when they are needed.
    ReliefGrid(const GridAxes &axes, const Footprint &footprint, Tiles tiles, bool may_have_gaps);

    /// The interpolant. It is NaN in the cell of a gap, and off the grid.
    double at(double longitude, double latitude, const ReliefInterpolation &interpolation) const;

    enum class Coverage
    {
      none,
      part,
      all
    };

    /// How much of a patch has values.
    Coverage coverage_of(const KernelPatch &patch) const;

    /// The cell_means() of a patch that has values all over.
    std::vector<double> means(KernelPatch patch) const;

    /// The mean distances between its points, in radians of longitude and of latitude.
    double dx() const { return columns.spacing(); }
    double dy() const { return rows.spacing(); }

    /// Of the values at hand.
    double bytes() const { return values.bytes(); }

  private:
    /// Where a point is kept.
    struct Place
    {
      const GridValues &block;
      long index;

      /// The block's columns, and those from the point on.
      long width, rest;
    };

    Place place_of(long column, long row) const;

    /// Calls work(values, count, offset) for the pieces of a row from the column `first` on.
    /// Columns that the grid does not have are left out.
    template <typename Work>
    void for_pieces(long row, long first, long count, const Work &work) const;

    /// The multiple of 2 pi that takes a longitude to the grid, or to the east of it.
    double turns_to(const double longitude) const
    {
      return 2 * pi * std::ceil((columns.range.low - longitude) * (0.5 / pi));
    }

    ReliefAxis columns, rows;
    GridValues values;
    Tiles tiles;
    bool may_have_gaps;
  };
} // namespace rkdleg::internal
