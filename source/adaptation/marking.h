// From wishes to refinement flags, in a way that does not depend on the ranks.
#pragma once

#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  /// The owned cells that have a positive reach, or lie within the reach of such a cell. A reach
  /// is a distance in the chart, along its axes or diagonals. All ranks must call it.
  std::vector<bool> within_reach(const CubedSphere &mesh, const std::vector<double> &reaches);

  /// Flags each owned cell one level towards its wanted level, and returns whether any rank has
  /// flagged one. A family is coarsened only if it touches no finer cell. All ranks must call it.
  bool flag_cells(const CubedSphere &mesh, const std::vector<unsigned int> &levels,
                  bool may_coarsen);
} // namespace rkdleg::internal
