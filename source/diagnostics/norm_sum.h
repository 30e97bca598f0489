// Sums over the points of all ranks.
#pragma once

#include "diagnostics/diagnostics.h"

#include <algorithm>
#include <cmath>

namespace rkdleg::internal
{
  /// The sums are in long double, so that their rounding stays below the drift of the mass.
  inline long double sum_over_ranks(long double value, const MPI_Comm communicator)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_LONG_DOUBLE, MPI_SUM, communicator);
    return value;
  }

  inline double max_over_ranks(double value, const MPI_Comm communicator)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, communicator);
    return value;
  }

  /// The norms of a function, not normalised.
  class NormSum
  {
  public:
    void add(const double value, const double area)
    {
      absolute += area * std::abs(value);
      squared += area * value * value;
      largest = std::max(largest, std::abs(value));
    }

    Norms total(const MPI_Comm communicator) const
    {
      return {static_cast<double>(sum_over_ranks(absolute, communicator)),
              std::sqrt(static_cast<double>(sum_over_ranks(squared, communicator))),
              max_over_ranks(largest, communicator)};
    }

  private:
    double absolute = 0, squared = 0, largest = 0;
  };
} // namespace rkdleg::internal
