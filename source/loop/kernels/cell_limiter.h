#pragma once

#include "loop/kernels/flow_kernel.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The limiter's work on a batch of nodal cells after an update, compiled for each degree.
  class CellLimiter
  {
  public:
    virtual ~CellLimiter() = default;

    /// Makes the depths not negative, stops the water that is thinner than the dry depth, and sets
    /// the blending for the next stage. Done twice, it changes nothing more. It returns false if a
    /// cell's mean depth is negative, which only a shorter step can mend.
    virtual bool limit(const CellBatch &batch, Pack *modes, Blending &blending) const = 0;
  };

  template <unsigned int degree>
  std::unique_ptr<CellLimiter> make_cell_limiter(const Basis &basis, double dry_depth);
} // namespace rkdleg::internal::RKDLEG_PRECISION
