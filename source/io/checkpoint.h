// One checkpoint file. doc/checkpoints.md describes its format.
#pragma once

#include "io/identity.h"
#include "io/run_state.h"
#include "solution/solution.h"

namespace rkdleg::internal
{
  class CheckpointReader;

  /// Writes the file and waits until it is on the disk. All ranks must call it.
  void write_checkpoint(const std::filesystem::path &path, const Solution &solution,
                        const RunState &state, const Identity &identity);

  /// A checkpoint that is known to be whole. All ranks call its functions together.
  class Checkpoint
  {
  public:
    /// Checks every byte. Throws a RunError with the cause if the file is damaged, and an
    /// InputError if a later release wrote it.
    Checkpoint(const std::filesystem::path &path, MPI_Comm communicator);

    /// Refines a base mesh to the checkpoint's, and reads the solution.
    void load(CubedSphere &mesh, Solution &solution) const;

    RunState state;
    Identity identity;

  private:
    std::filesystem::path path;
    std::shared_ptr<const CheckpointReader> reader;
  };
} // namespace rkdleg::internal
