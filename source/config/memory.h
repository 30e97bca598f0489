#pragma once

#include "state/problem.h"

#include <mpi.h>

namespace rkdleg::internal
{
  /// The bytes that a rank needs before it has any data or mesh.
  constexpr double idle_memory = 2e8;

  struct MeshSize
  {
    unsigned int cells_per_edge; ///< of the base mesh
    double n_cells;
  };

  /// Of a base mesh whose cells are all halved this many times.
  inline MeshSize uniform_size(const unsigned int cells_per_edge, const unsigned int levels = 0)
  {
    return {cells_per_edge, 6 * square(1. * (cells_per_edge << levels))};
  }

  /// The bytes that all ranks together need for the plain equations, output
  /// included.
  double plain_memory(const MeshSize &size, const Space &space, int n_ranks);

  /// What the terms, the tracers, the fields with a memory and refinement add to that.
  double memory_of_additions(const MeshSize &size, const Problem &problem);

  /// What an elliptic solve adds.
  double elliptic_memory(const MeshSize &size, const Space &space);

  /// What the ranks can have together, if each needs the same: the least that a node, a control
  /// group or a resource limit allows for one, times their number. All ranks must call it.
  double available_memory(MPI_Comm communicator);

  /// The sum of the ranks' largest resident sets so far. All ranks must call it.
  double peak_memory(MPI_Comm communicator);
} // namespace rkdleg::internal
