#pragma once

#include "data/netcdf_file.h"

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
  };

  struct NetcdfGrid
  {
    /// Throws a Complaint with the cause, such as "is on a rotated grid", unless the variable is on
    /// a global grid of longitudes and latitudes.
    NetcdfGrid(const NetcdfFile &file, int variable);

    /// In GMT's old layout both have the place 0, and longitude runs fastest.
    GridAxis longitude, latitude;
  };
} // namespace rkdleg::internal
