#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Problem::filter on a batch, whose unknowns may be values at nodes.
  class FilterKernel
  {
  public:
    explicit FilterKernel(const Batch &batch);

    /// Keeps the momentum of the background of Hold, which it then spares.
    void spare(const Batch &batch, const Pack *modes);

    /// To a step's result. It leaves troubled cells to the limiter.
    void apply(const Batch &batch, Pack *modes) const;

  private:
    using Momentum = std::array<Pack, std::size_t{2} * max_modes>;

    /// The momentum's Legendre modes. It returns `room`, or a part of `modes`.
    const Pack *to_legendre(const Batch &batch, const Pack *modes, Pack *room) const;

    /// For a line of nodes: from its values to its modes, and back. They are empty in P and Q.
    std::vector<Pack> analysis, synthesis;

    NodeTable spared;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
