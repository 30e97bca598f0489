#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// The state on a grid of points in a cell.
  struct GridState
  {
    GridFunction h, u, v, area, b;
  };

  /// Samples a nodal cell. The derivatives of `h` are those of the surface, and those of `b` are 0.
  ///
  /// The polynomial through a troubled cell's nodes dips below the ground and rises above the sea.
  /// So there a point among four wet nodes is bilinear, and any other has the state of its subcell.
  /// On dry land all is exactly 0 but the bottom.
  void sample_nodal_cell(const Problem &problem, const double *modes, double width,
                         const CellGrid &grid, GridState &state);
} // namespace rkdleg::internal
