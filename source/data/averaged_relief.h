#pragma once

#include "data/relief_mosaic.h"
#include "data/tile_cache.h"

namespace rkdleg::internal
{
  /// A whole number from 2 to 2^31, rounded to four binary digits, which changes it by 6% at most.
  class CoarseCount
  {
  public:
    CoarseCount() = default;
    explicit CoarseCount(double count);
    long value() const { return (8L + (code & 7)) << (code >> 3) >> 3; }

    /// The exponent, and the three digits after the first.
    std::uint8_t code = 0;
  };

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
    /// The rows of a tile, and about the most nodes in each, without those that it shares.
    static constexpr long band_rows = 64;

    /// The nodes that the spline needs in a range of longitudes and of rows.
    struct Tile
    {
      /// Of a row with n nodes around its parallel. One more than the spline needs allows for
      /// rounding.
      long first_node(const double n) const { return static_cast<long>(west * n) - 2; }

      double bytes() const { return sizeof(Tile) + nodes.size() * sizeof(float); }

      /// Its edge, in turns from the date line.
      double west;

      /// Each row has `stride` places.
      long stride;
      std::vector<float> nodes;

      /// The nodes around each row's parallel. It is small, since waiting for memory is what a call
      /// costs.
      std::array<CoarseCount, band_rows + 4> n_nodes;
    };

    static long tiles_in_band(long band, long n_rows);

    /// Whether a file near the point is too fine for its interpolant to serve.
    bool needs_averaging(const Position &position, double width) const;

    Tile make_tile(long n_rows, long band, long column) const;

    ReliefMosaic mosaic;
    mutable TileCache<Tile> tiles;
  };
} // namespace rkdleg::internal
