// The bounds of Tracers/Limiter. The scheme and the transfer between levels both go by this.
#pragma once

#include "state/problem.h"

#include <mpi.h>

namespace rkdleg::internal
{
  /// An excess over the bounds that is no more than rounding, for these mixing ratios.
  template <typename Number>
  RKDLEG_INLINE Number rounding_of(const Number &least, const Number &most)
  {
    return (is_single<Number> ? 1e-6 : 1e-14) * std::max(std::abs(least), std::abs(most));
  }

  /// The share of their departure from `centre` that mixing ratios from `least` to `most` may keep.
  /// It is 1 if they leave the bounds by no more than rounding. So limiting twice changes nothing
  /// more, and a tracer that lies on its bound does not hold back the others of its group.
  template <typename Number>
  RKDLEG_INLINE Number share_within(const Tracer &tracer, const Number &centre, const Number &least,
                                    const Number &most)
  {
    const Number one = 1., rounding = rounding_of(least, most),
                 low = std::min(Number(tracer.low), centre),
                 high = std::max(Number(tracer.high), centre);
    return std::min(if_less(least + rounding, low, (centre - low) / (centre - least), one),
                    if_less(high, most - rounding, (high - centre) / (most - centre), one));
  }

  /// Sets the tracers' bounds and groups from their initial values, and throws an InputError if one
  /// is not finite. The result does not depend on the ranks, all of which must call it.
  void find_tracer_bounds(Problem &problem, unsigned int cells_per_edge, MPI_Comm communicator);
} // namespace rkdleg::internal
