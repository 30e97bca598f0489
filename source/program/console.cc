#include "program/console.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"

#include <rkdleg/base/errors.h>

#include <cstring>
#include <iostream>
#include <set>

#include <unistd.h>

namespace rkdleg::internal
{
  void say(const std::string &line)
  {
    if (rank_in(MPI_COMM_WORLD) == 0)
      std::cout << line << std::endl;
  }

  void warn(const std::string &line)
  {
    // The runs of a convergence study would repeat each other.
    static std::set<std::string> given;
    if (rank_in(MPI_COMM_WORLD) == 0 && given.insert(line).second)
      std::cerr << "rkdleg: warning: " + line << std::endl;
  }

  void print_result(const std::string &text)
  {
    on_first_rank(MPI_COMM_WORLD,
                  [&]
                  {
                    // Closing a copy of the descriptor makes a network file system write.
                    if (!(std::cout << text << std::endl) || ::close(::dup(STDOUT_FILENO)) != 0)
                      throw RunError(std::string("Cannot write the standard output: ") +
                                     std::strerror(errno) + ". Check the free space.");
                  });
  }

  void Console::tell(const std::string &message) const
  {
    if (const std::string mark = "warning: "; message.rfind(mark, 0) == 0)
      warn(message.substr(mark.size()));
    else
      say(message);
  }

  // mpirun gives its ranks a pseudo-terminal even when its own output goes to a file.
  Progress::Progress(const double start_time, const double end_time)
      : start_time(start_time), end_time(end_time),
        on_terminal(::isatty(STDOUT_FILENO) != 0 &&
                    std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr && size_of(MPI_COMM_WORLD) == 1)
  {
  }

  Progress::~Progress()
  {
    if (line_is_open)
      std::cout << std::endl;
  }

  void Progress::report(const RunState &state, const double step, const std::size_t cells)
  {
    const double elapsed = watch.seconds();
    if (elapsed < next_report && state.time < end_time)
      return;
    next_report = elapsed + (on_terminal ? 0.5 : std::clamp(elapsed / 5, 5., 600.));

    const double speed = (state.time - start_time) / elapsed;
    const std::string line = duration_text(state.time) + " of " + duration_text(end_time) + ", " +
                             std::to_string(state.steps) + " steps, dt " + duration_text(step) +
                             ", " + std::to_string(cells) + " cells, " +
                             rounded_text(speed * 60 / day) + " d/min, " +
                             duration_text(std::round((end_time - state.time) / speed)) + " left";
    line_is_open = on_terminal;
    if (on_terminal)
      std::cout << '\r' << line << "\033[K" << std::flush;
    else
      say(line);
  }
} // namespace rkdleg::internal
