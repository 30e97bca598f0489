#pragma once

#include <rkdleg/base/parameters.h>

#include <mpi.h>

namespace rkdleg::internal
{
  /// Gives all ranks the values that rank 0 has set, and the variables in its paths, which a
  /// launcher need not pass on. All ranks must call it, with the same declarations.
  void share_from_first_rank(Parameters &parameters, MPI_Comm communicator);
} // namespace rkdleg::internal
