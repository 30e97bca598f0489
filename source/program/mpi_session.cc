#include "program/mpi_session.h"

#include <cstdlib>
#include <string>

namespace rkdleg::internal
{
  namespace
  {
    /// Whether Open MPI's launcher has put all ranks on this machine.
    bool is_on_one_machine()
    {
      const char *const all = std::getenv("OMPI_COMM_WORLD_SIZE"),
                        *const here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
      return all != nullptr && here != nullptr && std::string(all) == here;
    }

    /// Empty under a launcher, which has its own, or if none can be made.
    std::filesystem::path make_scratch_directory()
    {
      for (const char *set_by_a_launcher : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
        if (std::getenv(set_by_a_launcher) != nullptr)
          return {};
      std::error_code error;
      std::string name = std::filesystem::temp_directory_path(error) / "rkdleg.XXXXXX";
      if (error || ::mkdtemp(name.data()) == nullptr)
        return {};
      return name;
    }
  } // namespace

  std::filesystem::path start_mpi(const std::function<void()> &start)
  {
    std::filesystem::path scratch = make_scratch_directory();
    const char *const set_by_the_user = std::getenv("TMPDIR");
    const std::string users_directory = set_by_the_user != nullptr ? set_by_the_user : "";
    if (!scratch.empty())
    {
      ::setenv("TMPDIR", scratch.c_str(), 1);
      // Open MPI 4 would start a helper process, which only costs time.
      ::setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      ::setenv("OMPI_MCA_btl", "self", 0);
    }

    // Open MPI would look for networks first, which takes a fifth of a second.
    if (!scratch.empty() || is_on_one_machine())
      ::setenv("OMPI_MCA_pml", "ob1", 0);

    start();

    // The temporary files of a user's own case do not belong in what is removed.
    if (users_directory.empty())
      ::unsetenv("TMPDIR");
    else
      ::setenv("TMPDIR", users_directory.c_str(), 1);
    return scratch;
  }

  MpiSession::MpiSession(char **argv)
  {
    // PETSc, which deal.II starts too, would act on options such as --help.
    int only_the_name = 1;
    scratch = start_mpi([&] { mpi.emplace(only_the_name, argv, 1); });
  }

  MpiSession::~MpiSession()
  {
    mpi.reset();
    std::error_code ignored;
    if (!scratch.empty())
      std::filesystem::remove_all(scratch, ignored);
  }
} // namespace rkdleg::internal
