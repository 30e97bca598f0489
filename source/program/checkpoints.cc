#include "program/checkpoints.h"
#include "base/collective.h"
#include "base/text.h"
#include "io/summary.h"

#include <rkdleg/base/errors.h>

#include <csignal>

#include <fcntl.h>

namespace rkdleg::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    const std::string newest = "checkpoint.bin", older = "checkpoint.old.bin";

    constexpr int wall_time_wish = 1000; // no signal has this number
    volatile std::sig_atomic_t caught_signal = 0;
    Stopwatch command_clock;
  } // namespace

  Checkpoints::Checkpoints(Parameters &parameters, OutputDirectory &directory,
                           const MPI_Comm communicator)
      : parameters(parameters), directory(directory), communicator(communicator),
        interval(parameters.duration("Checkpoint/Interval")),
        wall_time_limit(parameters.duration("Checkpoint/Wall time limit"))
  {
  }

  bool Checkpoints::may_write(const std::string &name)
  {
    return name == newest || name == older;
  }

  bool Checkpoints::exist_in(const fs::path &directory)
  {
    return fs::exists(directory / newest) || fs::exists(directory / older);
  }

  std::vector<fs::path> Checkpoints::paths_in(const fs::path &directory)
  {
    return {directory / newest, directory / older};
  }

  bool Checkpoints::is_due(const double before, const double after) const
  {
    return interval > 0 &&
           std::floor(after / interval + 1e-9) > std::floor(before / interval + 1e-9);
  }

  int Checkpoints::wish_to_stop() const
  {
    return wall_time_limit > 0 && command_clock.seconds() > wall_time_limit ? wall_time_wish
                                                                            : caught_signal;
  }

  std::string Checkpoints::stop_reason(const int wish)
  {
    const std::map<int, std::string> reasons = {{SIGTERM, "SIGTERM"},
                                                {SIGINT, "SIGINT"},
                                                {SIGUSR1, "SIGUSR1"},
                                                {wall_time_wish, "the wall time limit"}};
    return reasons.at(wish);
  }

  void Checkpoints::catch_signals()
  {
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1})
    {
      struct sigaction action = {};
      action.sa_handler = [](const int number) { caught_signal = number; };
      action.sa_flags = static_cast<int>(SA_RESTART | (signal == SIGINT ? SA_RESETHAND : 0));
      ::sigaction(signal, &action, nullptr);
    }
  }

  void Checkpoints::start_clock()
  {
    command_clock = {};
  }

  void Checkpoints::require_none_unfinished() const
  {
    on_first_rank(
        communicator,
        [&]
        {
          if (exist_in(directory.path()) && !has_finished(directory.path()))
            parameters.reject(
                "Output/Directory",
                "which holds the checkpoint of an unfinished run. Go on with --resume, start "
                "afresh with --overwrite, or choose another directory.");
        });
  }

  Checkpoint Checkpoints::open(const Console &console)
  {
    std::vector<std::string> damage;
    for (const fs::path &path : paths_in(directory.path()))
    {
      int exists = fs::exists(path) ? 1 : 0;
      MPI_Bcast(&exists, 1, MPI_INT, 0, communicator);
      if (exists != 0)
        try
        {
          Checkpoint checkpoint(path, communicator);
          require_same_run(
              parameters, checkpoint.identity,
              "Resume with the checkpoint's values, or start afresh with --overwrite.");
          inherited = checkpoint.identity;
          if (const std::string change = change_of_data(parameters, inherited); !change.empty())
            console.warn(change);
          newest_is_damaged = !damage.empty();
          if (newest_is_damaged)
            console.warn(damage[0] + ". Going back to the checkpoint before it.");
          return checkpoint;
        }
        catch (const RunError &error)
        {
          damage.push_back(path.string() + " is damaged: " + error.what());
        }
    }
    if (damage.empty())
      parameters.reject("Output/Directory",
                        "which holds no checkpoint. Start the run without --resume.");
    throw InputError(join(damage, ", and ") +
                     ". No whole checkpoint is left: start afresh with --overwrite.");
  }

  void Checkpoints::write(const Solution &solution, const RunState &state)
  {
    const fs::path &folder = directory.path();
    directory.claim({newest, older});
    const Identity identity = continued(identity_of(parameters), inherited);
    try
    {
      write_checkpoint(unfinished(folder / newest), solution, state, identity);
      on_first_rank(communicator,
                    [&]
                    {
                      if (fs::exists(folder / newest) && !newest_is_damaged)
                        rename_file(folder / newest, folder / older);
                      rename_file(unfinished(folder / newest), folder / newest);
                      File(folder, O_RDONLY | O_DIRECTORY).sync();
                    });
    }
    catch (const RunError &)
    {
      discard_unfinished(folder / newest);
      throw;
    }
    newest_is_damaged = false;
  }
} // namespace rkdleg::internal
