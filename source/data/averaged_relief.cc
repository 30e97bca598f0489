#include "data/averaged_relief.h"

#include <cstring>

namespace rkdleg::internal
{
  namespace
  {
    /// Below this many times a file's spacing, a width leaves its interpolant as it is.
    constexpr double plain_width = 0.3;

    /// The distance between a sheet's nodes, over its width.
    constexpr double node_distance = 1.4142135623730951;

    /// The rows of a tile, and about the most nodes in each, without those that it shares.
    constexpr long band_rows = 64;

    constexpr double sheet_tile_bytes = 128e6;

    /// Rounded to four binary digits, which changes it by 6% at most.
    double in_four_bits(const double value)
    {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      bits = (bits + (1ULL << 48)) >> 49 << 49;
      double result = 0;
      std::memcpy(&result, &bits, sizeof bits);
      return result;
    }

    /// Of the sheet for a width. Widths that are nearly the same share one.
    long rows_for_width(const double width)
    {
      return static_cast<long>(in_four_bits(pi / node_distance / std::clamp(width, 4e-9, 0.5)) +
                               0.5);
    }

    /// Neighbouring rows mostly have the same number, and are then made together. It is even, so
    /// that each node has one opposite.
    long nodes_in_row(const long row, const long n_rows)
    {
      const double sine =
          std::sin(pi * (static_cast<double>(row) + 0.5) / static_cast<double>(n_rows));
      return 2 *
             std::max(std::lround(in_four_bits(static_cast<double>(n_rows) * std::abs(sine))), 2L);
    }

    long tiles_in_band(const long band, const long n_rows)
    {
      const long from_pole = std::min((band + 1) * band_rows, n_rows - band * band_rows);
      return std::min(2 * n_rows, 6 * from_pole) / band_rows + 1;
    }

    /// Of the cubic B-spline, at the fraction t between the middle two of four nodes.
    std::array<double, 4> spline_weights(const double t)
    {
      const double s = 1 - t;
      return {s * s * s * (1. / 6), 2. / 3 + t * t * (t / 2 - 1), 2. / 3 + s * s * (s / 2 - 1),
              t * t * t * (1. / 6)};
    }
  } // namespace

  AveragedRelief::AveragedRelief(ReliefMosaic mosaic)
      : mosaic(std::move(mosaic)), tiles(sheet_tile_bytes)
  {
  }

  bool AveragedRelief::needs_averaging(const Position &position, const double width) const
  {
    return width >= plain_width * mosaic.layers.back().spacing ||
           std::any_of(mosaic.layers.begin(), mosaic.layers.end() - 1,
                       [&](const ReliefLayer &layer)
                       {
                         return width >= plain_width * layer.spacing &&
                                layer.footprint.is_near(position, 3 * node_distance * width);
                       });
  }

  double AveragedRelief::operator()(const Position &position, const double width) const
  {
    if (!needs_averaging(position, width))
      return mosaic.at(position.longitude, position.latitude);

    // The row j lies at y = j + 1/2, and its node i at turn = i / n_nodes.
    const long n_rows = rows_for_width(width);
    const double y = std::clamp(position.latitude * (1 / pi) + 0.5, 0., 1.) *
                     static_cast<double>(n_rows),
                 turn = std::clamp(position.longitude * (0.5 / pi) + 0.5, 0., 1.);
    const long above = static_cast<long>(std::floor(y + 0.5)),
               band = std::min(above, n_rows - 1) / band_rows,
               n_tiles = tiles_in_band(band, n_rows),
               column =
                   std::min(static_cast<long>(turn * static_cast<double>(n_tiles)), n_tiles - 1);
    // The floating-point form of n_rows has only 8 bits that differ between sheets.
    const auto single = static_cast<float>(n_rows);
    std::uint32_t sheet = 0;
    std::memcpy(&sheet, &single, sizeof sheet);
    const Tile &tile = tiles.get(std::uint64_t{sheet >> 20 & 0xff} << 56 | band << 28 | column,
                                 [&] { return make_tile(n_rows, band, column); });

    const std::array<double, 4> across = spline_weights(y + 0.5 - static_cast<double>(above));
    double sum = 0;
    for (unsigned int b = 0; b < 4; ++b)
    {
      const Tile::Row &row = tile.rows[above - band * band_rows + b];
      const double x = turn * row.n_nodes;
      const auto left = static_cast<long>(x);
      const std::array<double, 4> along = spline_weights(x - static_cast<double>(left));
      const float *const f = &tile.nodes[row.origin + left - 1];
      sum += across[b] * (along[0] * f[0] + along[1] * f[1] + along[2] * f[2] + along[3] * f[3]);
    }
    return std::max(sum, mosaic.interpolation.floor);
  }

  AveragedRelief::Tile AveragedRelief::make_tile(const long n_rows, const long band,
                                                 const long column) const
  {
    const double h = pi / static_cast<double>(n_rows);
    const long n_tiles = tiles_in_band(band, n_rows),
               end = std::min((band + 1) * band_rows, n_rows) + 2;
    Tile tile;
    for (long j = band * band_rows - 2, count = 0; j < end; j += count)
    {
      // Beyond a pole the rows come again, half a turn on.
      const long row = j < 0         ? -1 - j
                       : j >= n_rows ? 2 * n_rows - 1 - j
                                     : j,
                 n = nodes_in_row(row, n_rows);
      count = 1;
      while (row == j && j + count < std::min(end, n_rows) && nodes_in_row(j + count, n_rows) == n)
        ++count;

      // One more node on each side allows for rounding.
      const long first = column * n / n_tiles - 2, length = (column + 1) * n / n_tiles + 4 - first;
      const double step = 2 * pi / static_cast<double>(n);
      const std::vector<double> means = mosaic.means(
          {{static_cast<double>(first - 1) * step - (row == j ? pi : 0), step, length,
            KernelRow::Shape::hat},
           {(static_cast<double>(row) - 0.5) * h - pi / 2, h, count, KernelRow::Shape::hat}},
          h / node_distance);
      for (long k = 0; k < count; ++k)
        tile.rows.push_back(
            {static_cast<float>(n),
             static_cast<std::int32_t>(static_cast<long>(tile.nodes.size()) + k * length - first)});
      tile.nodes.insert(tile.nodes.end(), means.begin(), means.end());
    }
    tile.nodes.shrink_to_fit();
    return tile;
  }

  double AveragedRelief::bytes(const double least_width) const
  {
    double n_nodes = 0;
    for (const ReliefLayer &layer : mosaic.layers)
      n_nodes += layer.footprint.area() /
                 square(node_distance * std::max(least_width, plain_width * layer.spacing));
    // The coarser sheets add a third, and the nodes that tiles share a fifth.
    return std::min(1.6 * n_nodes * sizeof(float), sheet_tile_bytes);
  }
} // namespace rkdleg::internal
