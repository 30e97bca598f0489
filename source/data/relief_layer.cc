#include "data/relief_layer.h"
#include "data/tile_cache.h"

#include <memory>

namespace rkdleg::internal
{
  namespace
  {
    constexpr std::size_t largest_overview = 1 << 22;

    /// For the tiles of one file.
    constexpr double file_tile_bytes = 128e6;
  } // namespace

  std::size_t ReliefLayer::first_stride(const GridAxes &axes)
  {
    std::size_t stride = 1;
    while (axes.size() > largest_whole && axes.size() > largest_overview * stride * stride)
      stride *= 2;
    return stride;
  }

  ReliefLayer::ReliefLayer(const GridAxes &axes, const std::size_t stride, GridValues values,
                           const Reader &read, const bool may_have_gaps)
      : footprint(axes)
  {
    const auto cache = std::make_shared<TileCache<GridValues>>(file_tile_bytes);
    for (std::uint64_t level = 0; (1U << level) < stride; ++level)
    {
      const GridAxes points = axes.thinned(1U << level);
      const auto tiles = [=](const long column, const long row) -> const GridValues &
      {
        constexpr long n = ReliefGrid::tile_size;
        return cache->get(level << 56 | row << 28 | column,
                          [&]
                          {
                            return read({points.longitude.part(column * n, n),
                                         points.latitude.part(row * n, n), false, false});
                          });
      };
      grids.emplace_back(points, footprint, tiles, may_have_gaps);
    }
    grids.emplace_back(axes.thinned(stride), footprint, std::move(values));
    spacing = std::min(finest().dx(), finest().dy());
  }

  const ReliefGrid &ReliefLayer::grid_for(const double width) const
  {
    return *std::find_if(grids.rbegin(), grids.rend() - 1,
                         [&](const ReliefGrid &grid)
                         { return std::max(grid.dx(), grid.dy()) <= 0.7 * width; });
  }

  double ReliefLayer::bytes() const
  {
    return overview().bytes() + (grids.size() > 1 ? file_tile_bytes : 0);
  }
} // namespace rkdleg::internal
