#pragma once

#include "diagnostics/energy.h"
#include "io/summary.h"
#include "program/checkpoints.h"
#include "program/output.h"
#include "simulation/model_core.h"

#include <rkdleg/simulation/model.h>

namespace rkdleg::internal
{
  enum class Start
  {
    fresh,
    overwrite, ///< fresh, even over an unfinished run
    resume
  };

  /// One run of the program: it steps a Model, and adds the files, the signals and the console. All
  /// ranks call its functions together, and all get the same errors.
  class Driver
  {
  public:
    /// Checks the input as far as is possible without the mesh, and writes nothing.
    Driver(Parameters &&parameters, Start start, MPI_Comm communicator, Console listener = {});
    Driver(const Driver &) = delete;
    Driver &operator=(const Driver &) = delete;

    /// Checks the initial state, or the checkpoint, and says what the run would need.
    void validate();

    /// Throws an InputError before anything is written, or a RunError after the summary is.
    Summary run();

    /// Whether the flow or any tracer is known exactly at the end time.
    bool has_exact_solution() const;

    const Space &space() const { return settings.problem.space; }
    const std::filesystem::path &output_directory() const { return directory.path(); }

  private:
    std::string description(std::size_t cells) const;
    Checkpoint open_checkpoint();
    void warn_of_unused_settings() const;
    void set_up();

    /// Returns 0 at the end time, or else the wish that stopped it.
    int integrate();
    void write_output();
    void watch_energy(const Diagnostics &figures);
    void write_checkpoint();
    Summary finish(const std::string &status, const std::string &message);

    Stopwatch lifetime;
    Start start;
    MPI_Comm communicator;
    const Console console;

    /// The model's inside, for what is checked before there is a mesh, and for checkpoints.
    std::shared_ptr<ModelCore> core;
    Parameters &parameters;
    const Settings &settings;
    RunState &state;

    OutputDirectory directory;
    EnergyWatch energy_watch;
    std::optional<Checkpoints> checkpoints;
    std::optional<Output> output;
    std::optional<Model> model;
    std::optional<Findings> diagnostics;

    /// The step of the newest checkpoint.
    std::optional<std::uint64_t> saved_step;
  };
} // namespace rkdleg::internal
