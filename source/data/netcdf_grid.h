#pragma once

#include "data/grid_axes.h"

namespace rkdleg::internal
{
  /// What a grid has to cover.
  enum class GridExtent
  {
    global,
    any
  };

  /// In GMT's old layout both axes have the place 0, and longitude runs fastest.
  struct NetcdfGrid : GridAxes
  {
    /// Throws a Complaint with the cause, such as "is on a rotated grid", unless the variable is on
    /// a grid of longitudes and latitudes with that extent.
    NetcdfGrid(const NetcdfFile &file, int variable, GridExtent extent);
  };
} // namespace rkdleg::internal
