#pragma once

#include "program/driver.h"

namespace rkdleg::internal
{
  /// One run for each N of a list such as "8,16,32", each in a directory N<size> within the output
  /// directory, and then a table of errors and orders.
  void run_convergence_study(Parameters given, const std::string &sizes, Start start,
                             bool only_validate, MPI_Comm communicator);
} // namespace rkdleg::internal
