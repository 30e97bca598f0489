// Finds the longitudes and latitudes of a variable, in the layouts that files have them in.
#pragma once

#include "data/netcdf_file.h"

namespace rkdleg::internal
{
  /// Angles along one dimension, in the file's order.
  struct GridLine
  {
    std::string name;
    std::size_t place; ///< among the variable's dimensions
    std::vector<double> degrees;
  };

  struct GridReadings
  {
    /// What may be the longitudes and the latitudes, the likeliest first. Axes without units can be
    /// read in several ways, of which only the right one spans the globe.
    std::vector<std::pair<GridLine, GridLine>> pairs;

    /// What is wrong if none does. It is empty if the first pair is known to be the right one.
    std::string cause;
  };

  GridReadings grid_readings(const NetcdfFile &file, int variable);
} // namespace rkdleg::internal
