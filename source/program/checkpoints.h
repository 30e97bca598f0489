#pragma once

#include "io/checkpoint.h"
#include "io/output_directory.h"
#include "program/console.h"

namespace rkdleg::internal
{
  /// The newest checkpoint of a run and the one before it, and when to write the next.
  class Checkpoints
  {
  public:
    Checkpoints(Parameters &parameters, OutputDirectory &directory, MPI_Comm communicator);

    static bool may_write(const std::string &name);
    static bool exist_in(const std::filesystem::path &directory);

    /// Where they would be, the newest first.
    static std::vector<std::filesystem::path> paths_in(const std::filesystem::path &directory);

    /// Whether a step from `before` to `after` has reached a multiple of the interval.
    bool is_due(double before, double after) const;

    /// Why this rank wants the run to stop at a checkpoint, as an index for stop_reason(); or 0.
    int wish_to_stop() const;
    static std::string stop_reason(int wish);

    /// Makes SIGTERM, SIGINT and SIGUSR1 such wishes. A second SIGINT ends the process at once.
    static void catch_signals();

    /// From here the wall time limit counts, for all runs of the command together.
    static void start_clock();

    // All ranks call the rest together.

    /// Throws an InputError if starting afresh would displace an unfinished run.
    void require_none_unfinished() const;

    /// The newest that is whole. Throws an InputError if there is none, or if it is another run's.
    Checkpoint open(const Console &console);

    void write(const Solution &solution, const RunState &state);

  private:
    Parameters &parameters;
    OutputDirectory &directory;
    MPI_Comm communicator;
    double interval, wall_time_limit;

    /// Of the checkpoint that the run has resumed from. It is handed on, since it may describe
    /// files of a format that is off for now.
    Identity inherited;

    /// A damaged checkpoint must not take the place of the whole one before it.
    bool newest_is_damaged = false;
  };
} // namespace rkdleg::internal
