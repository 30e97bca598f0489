// The state at any points of a cell, where a plain polynomial would not do: in the nodal space,
// which has subcells and dry land, and for tracers, which have bounds.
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

  /// The mixing ratios of these tracers in one cell, each in turn at all points of the grid.
  ///
  /// A nodal cell is sampled as sample_nodal_cell() does the wind, so dry nodes take no part and
  /// dry land has 0. Between the nodes, a bounded tracer goes no further out of its bounds than it
  /// does at them.
  std::vector<double> sample_tracers_of_cell(const Problem &problem, const double *modes,
                                             const std::vector<unsigned int> &tracers,
                                             const CellGrid &grid);
} // namespace rkdleg::internal
