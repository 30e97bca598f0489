#pragma once

#include "loop/sweep.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Keeps the greatest depth at each node. It looks at the start of a step, and not at its end,
  /// since a step may be taken back.
  class HighestDepth final : public Pass
  {
  public:
    HighestDepth(const CellKernel &kernel, const Sweep &sweep, const Basis &basis);

    void run(const StageContext &stage, BatchWork &batch) override;

    /// Raises the solution's highest surface by what has been seen, and by the present `state`.
    void hand_over(const Stream<Pack> &state, Solution &solution) const;

    void forget() { std::fill(greatest.begin(), greatest.end(), Pack(0.)); }

  private:
    const CellKernel &kernel;
    const Sweep &sweep;
    std::size_t n_points;
    Stream<Pack> greatest;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
