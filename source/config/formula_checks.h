// What the formulas of the terms and the tracers make of the initial state.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal
{
  /// Throws an InputError if one is not finite, at the nodes of a mesh of this size. It is local.
  void check_formulas(const Problem &problem, unsigned int cells_per_edge);
} // namespace rkdleg::internal
