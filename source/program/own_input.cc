#include "program/own_input.h"
#include "base/collective.h"
#include "input/parameter_store.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    fs::path place_after_move(const OutputDirectory &directory, const fs::path &file)
    {
      return fs::absolute(directory.previous()) / fs::canonical(file).filename();
    }
  } // namespace

  Parameters with_moved_input(Parameters parameters, const MPI_Comm communicator)
  {
    const OutputDirectory directory(parameters, communicator);
    const std::set<std::string> ours = directory.names_listed_in(directory.path());
    const auto move = [&](const std::string &name, const fs::path &file)
    {
      if (!is_among_files(file, directory.path(), ours))
        return file;
      fs::path moved = place_after_move(directory, file);
      if (!fs::exists(moved))
        parameters.reject(name,
                          "which this run writes itself. Give the file that it started from.");
      return moved;
    };
    on_every_rank(communicator, [&] { move_input_files(parameters, move); });
    return parameters;
  }

  void require_input_kept(Parameters &parameters, const OutputDirectory &directory,
                          const MPI_Comm communicator)
  {
    if (directory.names_listed_in(directory.path()).empty())
      return;
    const std::set<std::string> doomed = directory.names_listed_in(directory.previous());
    const std::string cure = "a new run in this directory replaces the results in " +
                             directory.previous().string() +
                             ". Choose another Output/Directory, or copy the file elsewhere.";
    const auto check = [&](const std::string &name, const fs::path &file)
    {
      if (is_among_files(file, directory.previous(), doomed))
        parameters.reject(name, "but " + cure);
      return file;
    };
    on_first_rank(communicator,
                  [&]
                  {
                    move_input_files(parameters, check);
                    for (const fs::path &file : ParameterStore::of(parameters).files)
                      if (is_among_files(file, directory.previous(), doomed))
                        throw InputError(file.string() + " is this run's input, but " + cure);
                  });
  }

  void record_moves_of_input(Parameters &parameters, const OutputDirectory &directory,
                             const MPI_Comm communicator)
  {
    const std::set<std::string> ours = directory.names_listed_in(directory.path());
    const auto move = [&](const std::string &, const fs::path &file) {
      return is_among_files(file, directory.path(), ours) ? place_after_move(directory, file)
                                                          : file;
    };
    on_every_rank(communicator, [&] { move_input_files(parameters, move); });
  }

  bool is_parameter_file(const Parameters &parameters, const fs::path &path)
  {
    const std::vector<fs::path> &files = ParameterStore::of(parameters).files;
    return std::any_of(files.begin(), files.end(),
                       [&](const fs::path &file)
                       { return is_among_files(file, path.parent_path(), {path.filename()}); });
  }
} // namespace rkdleg::internal
