#pragma once

#include <limits>

namespace rkdleg::internal
{
  /// One rank's memory for gridded input, in bytes.
  struct MemoryBudget
  {
    /// What it may use.
    double available = std::numeric_limits<double>::infinity();

    /// What it keeps for the whole run, and the most that it needs besides while it reads.
    double kept = 0, passing = 0;
  };
} // namespace rkdleg::internal
