#include "cases/land_surface.h"

#include <queue>

namespace rkdleg::internal
{
  void continue_sea_under_land(LatLonData &surface, const LatLonData &bottom)
  {
    GridValues &level = surface.values;
    const std::size_t n = surface.longitudes.size(), size = level.size();
    std::vector<bool> has_level(size);
    for (std::size_t k = 0; k < size; ++k)
      has_level[k] = level[k] > bottom.values[k];

    // The levels spread inland from the coasts, a point at a time.
    std::queue<std::size_t> front;
    const auto spread_from = [&](const std::size_t k)
    {
      const std::size_t row = k - k % n;
      for (const std::size_t next : {row + (k + 1) % n, row + (k + n - 1) % n, k + n, k - n})
        if (next < size && !has_level[next]) // before the first row, the index wraps past the end
        {
          has_level[next] = true;
          level.set(next, level[k]);
          front.push(next);
        }
    };
    const std::vector<bool> is_wet = has_level;
    for (std::size_t k = 0; k < size; ++k)
      if (is_wet[k])
        spread_from(k);
    for (; !front.empty(); front.pop())
      spread_from(front.front());

    for (std::size_t k = 0; k < size; ++k)
      if (!is_wet[k])
        level.set(k, std::min(level[k], bottom.values[k]));
  }
} // namespace rkdleg::internal
