// What the formulas of the sources and the tracers make of the initial state. All functions are
// local.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal
{
  /// Throws an InputError if one is not finite, at the nodes of a mesh of this size.
  void check_formulas(const Problem &problem, unsigned int cells_per_edge);

  /// 1 over the shortest time in which they damp or swing the state, in 1/s. It is 0 if the state
  /// is wrong, which is left to others to report.
  double fastest_rate_of_formulas(const Problem &problem);

  /// Whether the formula of any source has t.
  bool has_source_in_time(const Problem &problem);
} // namespace rkdleg::internal
