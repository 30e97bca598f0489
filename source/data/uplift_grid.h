// Grids of the sea floor's uplift. Complaints follow the file's name.
#pragma once

#include "data/grid_axes.h"
#include "data/grid_values.h"

#include <istream>

namespace rkdleg::internal
{
  /// The last time of such a file. It has no gaps.
  struct UpliftGrid
  {
    GridAxes axes;

    /// In m, with longitude running fastest.
    GridValues values;

    /// Each follows the file's name.
    std::vector<std::string> warnings = {};
  };

  /// Of a stream that is_text_grid(), such as GeoClaw's dtopo of type 3.
  UpliftGrid text_uplift(std::istream &stream);

  /// Of a NetCDF file that may take up `room` bytes of memory. Of any other file, the Complaint
  /// says what it is.
  UpliftGrid netcdf_uplift(const std::filesystem::path &path, double room);
} // namespace rkdleg::internal
