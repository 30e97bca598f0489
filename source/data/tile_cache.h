#pragma once

#include <cstdint>
#include <unordered_map>

namespace rkdleg::internal
{
  /// Keeps tiles that can be made again at any time, and forgets all once they take too much room.
  template <typename Tile>
  class TileCache
  {
  public:
    explicit TileCache(const double most_bytes) : most_bytes(most_bytes) {}
    TileCache(const TileCache &) = delete;
    TileCache &operator=(const TileCache &) = delete;

    /// The tile with this key, from make() if need be. It lasts until the next call.
    template <typename Make>
    const Tile &get(const std::uint64_t key, const Make &make)
    {
      if (last != nullptr && key == last_key)
        return *last;
      auto found = tiles.find(key);
      if (found == tiles.end())
      {
        Tile tile = make();
        if (bytes + tile.bytes() > most_bytes)
        {
          last = nullptr;
          tiles.clear();
          bytes = 0;
        }
        bytes += tile.bytes();
        found = tiles.emplace(key, std::move(tile)).first;
      }
      last_key = key;
      last = &found->second;
      return *last;
    }

  private:
    double most_bytes, bytes = 0;
    std::unordered_map<std::uint64_t, Tile> tiles;
    std::uint64_t last_key = 0;
    const Tile *last = nullptr;
  };
} // namespace rkdleg::internal
