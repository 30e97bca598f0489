// While it is loaded, OpenBLAS asks for 128 MB of address space for each core, until it gets them.
// Under a limit the program would then never start or end. What prevents that here runs before any
// library has started, and so can neither allocate nor use setenv().
#include <rkdleg/simulation/program.h>

#include <array>
#include <string_view>

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace
{
  bool is_limited(const int resource)
  {
    rlimit limit = {};
    return ::getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  }

  /// Returns if their number is set already.
  void restart_without_blas_threads(char **argv, char **environment)
  {
    constexpr std::string_view setting = "OPENBLAS_NUM_THREADS=1",
                               name = setting.substr(0, setting.size() - 1);
    static std::array<const char *, 4096> extended = {setting.data()};
    for (std::size_t k = 0; environment[k] != nullptr; ++k)
    {
      if (k + 2 == extended.size() || std::string_view(environment[k]).rfind(name, 0) == 0)
        return;
      extended[k + 1] = environment[k];
    }
    ::execve("/proc/self/exe", argv, const_cast<char **>(extended.data()));
  }

  void require_room_for_one_thread()
  {
    constexpr std::size_t bytes = 144 << 20; // with what other libraries take before it
    if (void *const room =
            ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        room != MAP_FAILED)
    {
      ::munmap(room, bytes);
      return;
    }
    constexpr std::string_view message = "rkdleg: The memory ran out while the libraries were "
                                         "loaded. Raise ulimit -v or ulimit -d.\n";
    [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
    ::_exit(1);
  }

  void prepare_for_limits(int, char **argv, char **environment)
  {
    if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA))
      return;
    restart_without_blas_threads(argv, environment);
    require_room_for_one_thread();
  }

  [[gnu::used, gnu::section(".preinit_array")]] const auto at_the_start = prepare_for_limits;
} // namespace

int main(int argc, char **argv)
{
  return rkdleg::run_program(argc, argv);
}
