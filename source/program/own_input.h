// Runs whose input lies in their output directory.
#pragma once

#include "io/output_directory.h"

namespace rkdleg::internal
{
  // All ranks call these together.

  /// Before a run resumes: an input that its first start moved to previous/ is taken from there.
  /// Throws an InputError if the run would read a file that it goes on writing.
  Parameters with_moved_input(Parameters parameters, MPI_Comm communicator);

  /// Throws an InputError if a fresh start would remove a parameter file or an input file.
  void require_input_kept(Parameters &parameters, const OutputDirectory &directory,
                          MPI_Comm communicator);

  /// Before a fresh start moves the earlier results: records where input among them will be.
  void record_moves_of_input(Parameters &parameters, const OutputDirectory &directory,
                             MPI_Comm communicator);

  /// On rank 0, whether this is one of the parameter files.
  bool is_parameter_file(const Parameters &parameters, const std::filesystem::path &path);
} // namespace rkdleg::internal
