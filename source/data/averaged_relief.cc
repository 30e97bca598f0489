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

    constexpr double sheet_tile_bytes = 128e6;

    /// Neighbouring rows mostly have the same number, and are then made together. It is even, so
    /// that each node has one opposite.
    CoarseCount nodes_in_row(const long row, const long n_rows)
    {
      const double sine =
          std::sin(pi * (static_cast<double>(row) + 0.5) / static_cast<double>(n_rows));
      return CoarseCount(2 *
                         std::max(std::round(static_cast<double>(n_rows) * std::abs(sine)), 2.));
    }

    /// Of the cubic B-spline, at the fraction t between the middle two of four nodes.
    std::array<double, 4> spline_weights(const double t)
    {
      const double s = 1 - t;
      return {s * s * s * (1. / 6), 2. / 3 + t * t * (t / 2 - 1), 2. / 3 + s * s * (s / 2 - 1),
              t * t * t * (1. / 6)};
    }
  } // namespace

  CoarseCount::CoarseCount(const double count)
  {
    const auto whole = static_cast<float>(std::nearbyint(count));
    std::uint32_t bits = 0;
    std::memcpy(&bits, &whole, sizeof bits);
    code = static_cast<std::uint8_t>(((bits + (1U << 19)) >> 20) - (127U << 3));
  }

  AveragedRelief::AveragedRelief(ReliefMosaic mosaic)
      : mosaic(std::move(mosaic)), tiles(sheet_tile_bytes)
  {
  }

  long AveragedRelief::tiles_in_band(const long band, const long n_rows)
  {
    const long from_pole = std::min((band + 1) * band_rows, n_rows - band * band_rows);
    return std::min(2 * n_rows, 6 * from_pole) / band_rows + 1;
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

    // Widths that are nearly the same share a sheet. Its row j lies at y = j + 1, and the node i
    // at turn = i / n.
    const CoarseCount sheet(pi / node_distance / std::clamp(width, 4e-9, 0.5));
    const long n_rows = sheet.value();
    const double y = std::clamp(position.latitude * (1 / pi) + 0.5, 0., 1.) *
                         static_cast<double>(n_rows) +
                     0.5,
                 turn = std::clamp(position.longitude * (0.5 / pi) + 0.5, 0., 1.);
    const long above = static_cast<long>(y), band = std::min(above, n_rows - 1) / band_rows,
               n_tiles = tiles_in_band(band, n_rows),
               column =
                   std::min(static_cast<long>(turn * static_cast<double>(n_tiles)), n_tiles - 1);
    const Tile &tile = tiles.get(std::uint64_t{sheet.code} << 56 | band << 28 | column,
                                 [&] { return make_tile(n_rows, band, column); });

    const std::array<double, 4> across = spline_weights(y - static_cast<double>(above));
    double sum = 0;
    for (unsigned int b = 0; b < 4; ++b)
    {
      const long row = above - band * band_rows + b;
      const auto n = static_cast<double>(tile.n_nodes[row].value());
      const double x = turn * n;
      const auto left = static_cast<long>(x);
      const std::array<double, 4> along = spline_weights(x - static_cast<double>(left));
      const float *const f = &tile.nodes[row * tile.stride + left - 1 - tile.first_node(n)];
      sum += across[b] * (along[0] * f[0] + along[1] * f[1] + along[2] * f[2] + along[3] * f[3]);
    }
    return std::max(sum, mosaic.interpolation.floor);
  }

  AveragedRelief::Tile AveragedRelief::make_tile(const long n_rows, const long band,
                                                 const long column) const
  {
    const double h = pi / static_cast<double>(n_rows);
    const long n_tiles = tiles_in_band(band, n_rows), lowest = band * band_rows - 2,
               n_own = std::min(band_rows, n_rows - band * band_rows) + 4;
    const auto length_of = [&](const CoarseCount n) { return n.value() / n_tiles + 7; };
    Tile tile = {static_cast<double>(column) / static_cast<double>(n_tiles), 0, {}, {}};
    for (long b = 0; b < n_own; ++b)
    {
      tile.n_nodes[b] = nodes_in_row(lowest + b, n_rows);
      tile.stride = std::max(tile.stride, length_of(tile.n_nodes[b]));
    }
    tile.nodes.resize(n_own * tile.stride);

    for (long b = 0, count = 0; b < n_own; b += count)
    {
      // Beyond a pole the rows come again, half a turn on.
      const long j = lowest + b, row = j < 0 ? -1 - j : j >= n_rows ? 2 * n_rows - 1 - j : j;
      count = 1;
      while (row == j && b + count < n_own && j + count < n_rows &&
             tile.n_nodes[b + count].code == tile.n_nodes[b].code)
        ++count;

      const auto n = static_cast<double>(tile.n_nodes[b].value());
      const long length = length_of(tile.n_nodes[b]);
      const double step = 2 * pi / n,
                   west = static_cast<double>(tile.first_node(n) - 1) * step - (row == j ? pi : 0),
                   south = (static_cast<double>(row) - 0.5) * h - pi / 2;
      const std::vector<double> means = mosaic.means(
          {{west, step, length, KernelRow::Shape::hat}, {south, h, count, KernelRow::Shape::hat}},
          h / node_distance);
      for (long k = 0; k < count; ++k)
        std::copy_n(&means[k * length], length, &tile.nodes[(b + k) * tile.stride]);
    }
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
