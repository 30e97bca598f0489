#pragma once

#include "state/problem.h"

#include <mpi.h>

namespace rkdleg::internal
{
  /// The bytes that a rank needs before it has any data or mesh.
  constexpr double idle_memory = 2e8;

  /// The bytes that all ranks together need for the plain equations on a uniform mesh, output
  /// included.
  double plain_memory(unsigned int cells_per_edge, const Space &space, int n_ranks);

  /// What the terms, the tracers and the fields with a memory add to that.
  double memory_of_additions(unsigned int cells_per_edge, const Problem &problem);

  /// What an elliptic solve adds.
  double elliptic_memory(unsigned int cells_per_edge, const Space &space);

  /// What the ranks can have together, if each needs the same: the least that a node, a control
  /// group or a resource limit allows for one, times their number. All ranks must call it.
  double available_memory(MPI_Comm communicator);

  /// The sum of the ranks' largest resident sets so far. All ranks must call it.
  double peak_memory(MPI_Comm communicator);
} // namespace rkdleg::internal
