// Puts the longitudes and latitudes of a file in order, and tells what they cover.
#pragma once

#include "data/grid_lines.h"

namespace rkdleg::internal
{
  /// One horizontal axis of a variable.
  struct GridAxis
  {
    /// Its place among the variable's dimensions, and its length in the file.
    std::size_t place = 0, length = 0;

    /// As LatLonData wants them, and the index in the file of each.
    std::vector<double> angles;
    std::vector<std::size_t> indices;

    std::size_t size() const { return angles.size(); }

    /// Its points from `first` on, and at most `count` of them.
    GridAxis part(std::size_t first, std::size_t count) const;

    /// One point in `stride`, evenly spread, but at least four if it has them.
    GridAxis thinned(std::size_t stride) const;
  };

  struct GridAxes
  {
    GridAxis longitude, latitude;

    /// Whether they go all around the globe, and whether they also reach both poles.
    bool is_periodic = true, is_global = true;

    std::size_t size() const { return longitude.size() * latitude.size(); }

    GridAxes thinned(const std::size_t stride) const
    {
      return {longitude.thinned(stride), latitude.thinned(stride), is_periodic, is_global};
    }
  };

  /// Throws a Complaint unless the lines cover the sphere.
  GridAxes global_axes(const GridLine &east, const GridLine &north);

  /// Of lines that cover the sphere or a part of it. Throws a Complaint if they cannot be angles,
  /// or have holes.
  GridAxes any_axes(const GridLine &east, const GridLine &north);
} // namespace rkdleg::internal
