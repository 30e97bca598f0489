// One checkpoint file. doc/reference/checkpoints.md describes its format.
#pragma once

#include "io/identity.h"
#include "io/run_state.h"
#include "state/solution.h"

namespace rkdleg::internal
{
  class CheckpointReader;

  /// Writes the file and waits until it is on the disk. All ranks must call it. A Model has no
  /// directory for its parameters, so its checkpoint holds their `parameter_file`.
  void write_checkpoint(const std::filesystem::path &path, const Solution &solution,
                        const RunState &state, const Identity &identity,
                        const std::string &parameter_file = "");

  /// Sets the parameters that a Model has put into its checkpoint, or else those of the
  /// parameters.prm beside it. It does nothing if there are neither. It is local.
  void read_parameters_of(const std::filesystem::path &checkpoint, Parameters &parameters);

  /// Applies follow_choices() for the first of these files whose header is whole. That must come
  /// before the settings are read, and so before the checkpoint is opened and checked. It is local.
  Parameters with_choices_of(const std::vector<std::filesystem::path> &paths,
                             Parameters parameters);

  /// A checkpoint that is known to be whole. All ranks call its functions together.
  class Checkpoint
  {
  public:
    /// Checks every byte. Throws a RunError with the cause if the file is damaged, and an
    /// InputError if a later release wrote it.
    Checkpoint(const std::filesystem::path &path, MPI_Comm communicator);

    /// Refines a base mesh to the checkpoint's, and reads the solution.
    void load(CubedSphere &mesh, Solution &solution) const;

    /// Whether the run that wrote it has kept this field with a memory.
    bool has_memory_of(Field field) const;

    RunState state;
    Identity identity;

  private:
    void load_cell(std::size_t record, unsigned int cell, Solution &solution) const;

    std::filesystem::path path;
    std::shared_ptr<const CheckpointReader> reader;
  };
} // namespace rkdleg::internal
