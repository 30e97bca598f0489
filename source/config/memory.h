#pragma once

#include "state/problem.h"

#include <mpi.h>

namespace rkdleg::internal
{
  /// The bytes that a rank needs before it has any data or mesh.
  constexpr double idle_memory = 2e8;

  /// The bytes that all ranks together need for a uniform mesh, output included.
  double expected_memory(unsigned int cells_per_edge, const Basis &basis, int n_ranks);

  /// What an elliptic solve adds to that.
  double elliptic_memory(unsigned int cells_per_edge, const Basis &basis);

  /// The bytes that tracking the highest surface adds.
  double highest_surface_memory(unsigned int cells_per_edge, const Basis &basis);

  /// What the sources, the viscosity and the tracers add.
  double process_memory(unsigned int cells_per_edge, const Problem &problem);

  /// What the ranks can have together, if each needs the same: the least that a node, a control
  /// group or a resource limit allows for one, times their number. All ranks must call it.
  double available_memory(MPI_Comm communicator);

  /// The sum of the ranks' largest resident sets so far. All ranks must call it.
  double peak_memory(MPI_Comm communicator);
} // namespace rkdleg::internal
