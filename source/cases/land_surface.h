#pragma once

#include "data/latlon_data.h"

namespace rkdleg::internal
{
  /// On dry land a file's surface is the ground. Averaged across a coast, it would lift the sea. So
  /// this lowers it to the level of the nearest water, wherever the land is higher than that.
  /// `surface` and `bottom` share a grid, and land is dry where the first is not above the second.
  void continue_sea_under_land(LatLonData &surface, const LatLonData &bottom);
} // namespace rkdleg::internal
