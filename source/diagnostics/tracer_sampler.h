#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// The mixing ratios of these tracers in one cell, each in turn at all points of the grid.
  ///
  /// A nodal cell is sampled as sample_nodal_cell() does the wind, so dry nodes take no part and
  /// dry land has 0. Between the nodes, a bounded tracer goes no further out of its bounds than it
  /// does at them.
  std::vector<double> sample_tracers_of_cell(const Problem &problem, const double *modes,
                                             const std::vector<unsigned int> &tracers,
                                             const CellGrid &grid);
} // namespace rkdleg::internal
