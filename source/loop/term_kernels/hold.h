#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The arithmetic of Hold. It works on the rate of the modes, so that it takes all of it away.
  class HoldKernel
  {
  public:
    explicit HoldKernel(const Batch &batch)
        : size(n_flow_components * batch.element.n_modes), held(batch.sweep.cells.size(), size + 1)
    {
    }

    /// Keeps the background's rate.
    void record(const Batch &batch, const Pack *rate)
    {
      *std::copy_n(rate, size, held[batch.index]) = batch.element.mean_of_modes(rate);
    }

    void subtract(Batch &batch, Pack *rate) const
    {
      const Pack *const own = held[batch.index];
      held.prefetch_after(batch.index);
      std::transform(rate, rate + size, own, rate, std::minus<>());
      batch.book_rate(0, -own[size]);
      if (batch.water.empty())
        return;
      BatchNodes room;
      std::transform(batch.water.begin(), batch.water.end(),
                     batch.element.to_nodes(own, 1, room.data()), batch.water.begin(),
                     std::minus<>());
    }

  private:
    std::size_t size;

    /// The modes of the rate, and then the mean of that of the mass.
    NodeTable held;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
