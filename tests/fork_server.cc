// Preloaded into the program, this runs its main() in a fork for each fork_client that connects to
// the socket on its standard input. The dynamic loader takes 0.4 s to bind deal.II's 200 libraries,
// which is longer than most runs of the tests.
//
// The fork takes the client's arguments, environment, directory and output from /proc. It is killed
// if the client ends first. Otherwise the client is sent its wait status.
#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <string>
#include <vector>

#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace
{
  using Main = int (*)(int, char **, char **);
  Main main_of_the_program = nullptr;

  void require(const bool has_worked)
  {
    if (has_worked)
      return;
    std::perror("fork_server");
    std::abort();
  }

  /// The strings of a file, and then a null pointer. They last as long as the process.
  std::vector<char *> strings_in(const std::string &path)
  {
    std::ifstream file(path);
    require(file.is_open());
    std::vector<char *> strings;
    for (std::string text; std::getline(file, text, '\0');)
      strings.push_back(::strdup(text.c_str()));
    strings.push_back(nullptr);
    return strings;
  }

  void redirect(const int stream, const std::string &path, const int flags)
  {
    const int file = ::open(path.c_str(), flags | O_NOCTTY);
    require(file >= 0 && ::dup2(file, stream) == stream && ::close(file) == 0);
  }

  /// The C library passes three arguments to any main(), which UBSan would object to here.
  __attribute__((no_sanitize("undefined"))) int run_as(const pid_t client)
  {
    const std::string folder = "/proc/" + std::to_string(client);
    redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
    redirect(STDOUT_FILENO, folder + "/fd/1", O_WRONLY | O_APPEND);
    redirect(STDERR_FILENO, folder + "/fd/2", O_WRONLY | O_APPEND);
    require(::chdir((folder + "/cwd").c_str()) == 0 && ::clearenv() == 0);
    for (char *const setting : strings_in(folder + "/environ"))
      require(setting == nullptr || ::putenv(setting) == 0);

    // The client's own name and the socket's come first.
    std::vector<char *> words = strings_in(folder + "/cmdline");
    return main_of_the_program(words.size() - 3, words.data() + 2, environ);
  }

  /// Returns only in the fork that has run the program.
  int attend(const int connection)
  {
    ucred client = {};
    socklen_t size = sizeof client;
    require(::getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &client, &size) == 0);

    std::array<int, 2> lifeline = {}; // a pipe that closes when the run ends
    require(::pipe2(lifeline.data(), O_CLOEXEC) == 0);
    const pid_t run = ::fork();
    require(run >= 0);
    if (run == 0)
      return run_as(client.pid);
    ::close(lifeline[1]);

    std::array<pollfd, 2> ends = {{{connection, POLLIN, 0}, {lifeline[0], POLLIN, 0}}};
    require(::poll(ends.data(), ends.size(), -1) > 0);
    if (ends[0].revents != 0)
      ::kill(run, SIGKILL);
    int status = 0;
    require(::waitpid(run, &status, 0) == run);
    ::send(connection, &status, sizeof status, MSG_NOSIGNAL);
    ::_exit(0);
  }

  /// Ends at SIGTERM, or when the tests have died.
  int serve(int, char **, char **)
  {
    const auto usual_handler = std::signal(SIGTERM, [](int) { ::shutdown(STDIN_FILENO, SHUT_RD); });
    ::prctl(PR_SET_PDEATHSIG, SIGTERM);
    for (int connection = 0; (connection = ::accept(STDIN_FILENO, nullptr, nullptr)) >= 0;)
    {
      const pid_t attendant = ::fork();
      require(attendant >= 0);
      if (attendant == 0)
      {
        std::signal(SIGTERM, usual_handler);
        return attend(connection);
      }
      ::close(connection);
    }
    while (::wait(nullptr) > 0) // so that their time counts as the tests'
      continue;
    ::_exit(0);
  }
} // namespace

/// The C library's function that calls main().
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" int __libc_start_main(Main main, int argc, char **argv, void *init, void *fini,
                                 void *loader_fini, void *stack_end)
{
  main_of_the_program = main;
  const auto start =
      reinterpret_cast<decltype(&__libc_start_main)>(::dlsym(RTLD_NEXT, "__libc_start_main"));
  return start(serve, argc, argv, init, fini, loader_fini, stack_end);
}
