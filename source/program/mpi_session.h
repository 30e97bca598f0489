#pragma once

#include <deal.II/base/mpi.h>

#include <filesystem>
#include <functional>
#include <optional>

namespace rkdleg::internal
{
  /// Calls `start`, which starts MPI, in an environment that makes that quick. It returns a scratch
  /// directory that the caller must remove, or an empty path.
  ///
  /// A run without a launcher gives MPI such a directory of its own.
  /// Otherwise, under Open MPI 4, a run that ends can remove the shared one under a run that
  /// starts, and Open MPI 5.0.7 leaves a directory behind for each run.
  std::filesystem::path start_mpi(const std::function<void()> &start);

  /// MPI, for as long as the program runs.
  class MpiSession
  {
  public:
    explicit MpiSession(char **argv);
    MpiSession(const MpiSession &) = delete;
    MpiSession &operator=(const MpiSession &) = delete;
    ~MpiSession();

  private:
    std::optional<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
    std::filesystem::path scratch;
  };
} // namespace rkdleg::internal
