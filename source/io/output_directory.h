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
    OutputDirectory(const Parameters &parameters, MPI_Comm communicator);

    const std::filesystem::path &path() const { return root; }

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

    const Parameters &parameters;
    MPI_Comm communicator;
    std::filesystem::path root;

    /// The list, which also carries the lock.
    std::optional<File> list;
    std::set<std::string> claimed;
  };
} // namespace rkdleg::internal
