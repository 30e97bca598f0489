#include <rkdleg/simulation/program.h>

#include <cstdlib>

#include <sys/resource.h>
#include <unistd.h>

namespace
{
  /// While it is loaded, OpenBLAS starts a thread for each core. Each asks for 128 MB of address
  /// space until it gets them, so under a limit the program may never end. Only the environment
  /// prevents that, and it is read before main().
  void restart_without_blas_threads(char **argv)
  {
    const char *const name = "OPENBLAS_NUM_THREADS";
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
      if (rlimit limit = {}; ::getrlimit(resource, &limit) == 0 &&
                             limit.rlim_cur != RLIM_INFINITY && std::getenv(name) == nullptr &&
                             ::setenv(name, "1", 0) == 0)
        ::execv("/proc/self/exe", argv);
  }
} // namespace

int main(int argc, char **argv)
{
  restart_without_blas_threads(argv);
  return rkdleg::run_program(argc, argv);
}
