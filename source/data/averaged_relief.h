#pragma once

#include "data/relief_mosaic.h"
#include "data/tile_cache.h"

namespace rkdleg::internal
{
  /// The ground at any scale.
  ///
  /// Each width has a sheet of nodes that are h = sqrt(2) width apart, with fewer in the rows
  /// towards the poles. A node holds the mean of the ground under a hat, and a cubic B-spline joins
  /// the nodes. Their variances, h^2 / 6 and h^2 / 3, add up to width^2. The sheets are made in
  /// tiles, each straight from the files, so no result depends on what was asked before.
  class AveragedRelief
  {
  public:
    explicit AveragedRelief(ReliefMosaic mosaic);

    /// In m. `width` is in radians. Two threads must not call it at once.
    double operator()(const Position &position, double width) const;

    /// The memory that the sheets may take, if widths differ by factors of 2 from `least_width` on.
    double bytes(double least_width) const;

  private:
    /// The nodes that the spline needs in a range of longitudes and of rows.
    struct Tile
    {
      struct Row
      {
        /// Around the whole parallel.
        float n_nodes;

        /// The place in `nodes` that the row's node 0 would have.
        std::int32_t origin;
      };

      double bytes() const
      {
        return rows.size() * sizeof(Row) + nodes.size() * sizeof(float) + 100;
      }

      std::vector<Row> rows;
      std::vector<float> nodes;
    };

    /// Whether a file near the point is too fine for its interpolant to serve.
    bool needs_averaging(const Position &position, double width) const;

    Tile make_tile(long n_rows, long band, long column) const;

    ReliefMosaic mosaic;
    mutable TileCache<Tile> tiles;
  };
} // namespace rkdleg::internal
