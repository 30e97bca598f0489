// While it is loaded, OpenBLAS starts a thread for each core that the process may use. They spin
// for a tenth of a second, and ask for 128 MB of address space each until they get them, so that
// under a limit the program would never start or end. It is therefore shown one core. What does
// that runs before any library has started, and so can neither allocate nor use setenv().
#include <rkdleg/simulation/program.h>

#include <string_view>

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace
{
  /// The cores that the process was given, if it has been kept to one of them.
  cpu_set_t all_cores;
  bool is_on_one_core = false;

  void keep_to_one_core()
  {
    const int core = ::sched_getcpu();
    if (core < 0 || ::sched_getaffinity(0, sizeof(all_cores), &all_cores) != 0)
      return;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    is_on_one_core = ::sched_setaffinity(0, sizeof(one), &one) == 0;
  }

  bool is_limited(const int resource)
  {
    rlimit limit = {};
    return ::getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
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

  void prepare_for_blas(int, char **, char **)
  {
    keep_to_one_core();
    if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA))
      require_room_for_one_thread();
  }

  [[gnu::used, gnu::section(".preinit_array")]] const auto at_the_start = prepare_for_blas;
} // namespace

int main(int argc, char **argv)
{
  if (is_on_one_core)
    ::sched_setaffinity(0, sizeof(all_cores), &all_cores);
  return rkdleg::run_program(argc, argv);
}
