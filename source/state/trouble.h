#pragma once

#include "space/cell_shape.h"
#include "state/problem.h"

namespace rkdleg::internal
{
  /// The depth and the bottom at the nodes of one nodal cell, in m.
  struct NodalDepths
  {
    NodalDepths(const Problem &problem, const double *modes);

    NodalValues h, b;

    /// Whether the limiter acts on the cell.
    bool is_troubled;
  };
} // namespace rkdleg::internal
