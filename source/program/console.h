#pragma once

#include "base/stopwatch.h"
#include "io/run_state.h"

#include <functional>

namespace rkdleg::internal
{
  /// Prints a line on rank 0.
  void say(const std::string &line);

  /// The same on the error stream, after the program's name, and only once.
  void warn(const std::string &line);

  /// As say(), for text that a user saves: a failure to write it is a RunError. All ranks call it.
  void print_result(const std::string &text);

  /// Whom a run talks to. By default that is the terminal.
  struct Console
  {
    std::function<void(const std::string &)> say = internal::say, warn = internal::warn;

    /// Says a note, or warns if it starts with "warning: ".
    void tell(const std::string &message) const;

    /// If it is set, it takes the place of Progress. It gets the time and the end time before each
    /// step, and returns whether the run should stop as it does on SIGINT.
    std::function<bool(double, double)> pulse = {};
  };

  /// Simulated time, speed and time left. A terminal gets one line that is kept up to date, and a
  /// log file whole lines, ever more rarely.
  class Progress
  {
  public:
    Progress(double start_time, double end_time);
    Progress(const Progress &) = delete;
    Progress &operator=(const Progress &) = delete;
    ~Progress();

    /// It is cheap when no line is due. The last step always gets one.
    void report(const RunState &state, double step, std::size_t cells);

  private:
    double start_time, end_time;
    Stopwatch watch;
    bool on_terminal, line_is_open = false;
    double next_report = 1;
  };
} // namespace rkdleg::internal
