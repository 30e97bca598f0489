#pragma once

#include "io/file.h"

#include <rkdleg/base/parameters.h>

#include <mpi.h>

#include <functional>
#include <optional>
#include <set>

namespace rkdleg::internal
{
  /// The directory of a run. A list in it names the files that runs wrote, and only those are ever
  /// moved or removed. All ranks call these functions together; rank 0 does the work.
  class OutputDirectory
  {
  public:
    using NameTest = std::function<bool(const std::string &name)>;

    /// Reads Output/Directory, and refuses it if it cannot be written. It changes nothing yet.
    OutputDirectory(Parameters &parameters, MPI_Comm communicator);

    const std::filesystem::path &path() const { return root; }
    std::filesystem::path previous() const { return root / "previous"; }

    /// The files that runs wrote in path() or previous(). All ranks get them.
    std::set<std::string> names_listed_in(const std::filesystem::path &directory) const;

    /// Refuses the directory if a file there that no run wrote has a name that this one may write.
    void require_free(const NameTest &may_write) const;

    /// Creates the directory, and refuses it if another run is using it.
    void lock();

    /// Moves an earlier run's files to previous/, and returns whether there were any.
    bool make_way();

    /// Adds files to the list, before they are written.
    void claim(const std::vector<std::string> &names);

    /// On rank 0, the list.
    const std::set<std::string> &claimed_names() const { return claimed; }

  private:
    /// Turns a failure into an InputError about the parameter.
    void on_first_rank_or_reject(const std::function<void()> &work) const;

    /// On rank 0. The list that carries the lock is read through the descriptor that holds it.
    std::string list_text(const std::filesystem::path &directory) const;
    void add_to_list(const std::string &lines);

    const Parameters &parameters;
    MPI_Comm communicator;
    std::filesystem::path root;

    /// The list, which also carries the lock.
    std::optional<File> list;
    std::set<std::string> claimed;
  };
} // namespace rkdleg::internal
