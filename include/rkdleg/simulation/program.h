#pragma once

namespace rkdleg
{
  /// The whole of the program `rkdleg`, with whatever has been registered before the call. It
  /// starts and ends MPI, and returns the exit status.
  int run_program(int argc, char **argv);
} // namespace rkdleg
