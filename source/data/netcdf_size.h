#pragma once

#include <istream>

namespace rkdleg::internal
{
  /// The least number of bytes that a file has if it holds all that its header describes. It is 0
  /// unless it starts as the classic formats or HDF5 do.
  double promised_netcdf_size(std::istream &stream);
} // namespace rkdleg::internal
