// The limiter's two passes.
#pragma once

#include "loop/kernels/cell_limiter.h"
#include "loop/pass.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Limits `out`, and finds the blending that its traces and its rate will need.
  class Limiting final : public Pass
  {
  public:
    Limiting(const CellLimiter &limiter, const std::size_t n_batches)
        : Pass(&Profile::update), blendings(n_batches), limiter(limiter)
    {
    }

    void run(const StageContext &stage, BatchWork &batch) override
    {
      has_failed |= !limiter.limit(batch.tables, stage.out + batch.first, blendings[batch.index]);
      batch.tables.blending = &blendings[batch.index];
    }

    /// Whether a cell's mean depth has been negative since this was last cleared.
    bool has_failed = false;

    std::vector<Blending> blendings;

  private:
    const CellLimiter &limiter;
  };

  /// Gives a batch the blending that the stage before has found, for Integration to apply.
  class BlendingRecall final : public Pass
  {
  public:
    explicit BlendingRecall(const Limiting &limiting) : Pass(&Profile::cells), limiting(limiting) {}

    void run(const StageContext &, BatchWork &batch) override
    {
      batch.tables.blending = &limiting.blendings[batch.index];
    }

  private:
    const Limiting &limiting;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
