// What the formulas of the terms and the tracers make of the initial state.
#pragma once

#include "state/problem.h"

#include <mpi.h>

namespace rkdleg::internal
{
  /// Throws an InputError if one is not finite, at the nodes of a mesh of this size. It is local.
  void check_formulas(const Problem &problem, unsigned int cells_per_edge);

  /// The same for the tracers' initial values alone. All ranks must call it, and share the work.
  void check_tracers(const Problem &problem, unsigned int cells_per_edge, MPI_Comm communicator);
} // namespace rkdleg::internal
