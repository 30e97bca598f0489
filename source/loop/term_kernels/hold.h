// The arithmetic of Hold. It acts on the rate of the modes, so that it takes all of it away. Where
// water may run thin it acts as a source does, so that it neither overdraws nor flings a film.
#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class HoldKernel
  {
  public:
    explicit HoldKernel(const Batch &batch)
        : is_source(batch.problem.allows_dry_land()), n(batch.element.n_modes),
          held(batch.sweep.cells.size(), n_flow_components * n + (is_source ? n : 1))
    {
    }

    /// Keeps the background's rate. Until then it takes nothing away.
    void record(Batch &batch, const Pack *rate)
    {
      Pack *const own = held[batch.index], *const last = std::copy_n(rate, 3 * n, own);
      if (!is_source)
      {
        *last = batch.element.mean_of_modes(rate);
        return;
      }
      const Pack *const U = batch.unknowns(), *const over_mass = batch.over_mass(),
                        *const depths = batch.depths(), dry_depth = batch.problem.dry_depth();
      for (std::size_t q = 0; q < n; ++q)
      {
        last[q] = if_less(dry_depth, depths[q], over_mass[q], Pack(0.));
        for (const Component c : {lambda_hu, lambda_hv})
          own[c * n + q] -= rate[q] * over_mass[q] * U[c * n + q];
        own[q] = -rate[q];
      }
    }

    /// After the other terms, if it acts as a source. Thinner water than the background's gets only
    /// the same acceleration.
    void add_to_rate(Batch &batch) const
    {
      if (!is_source)
        return;
      const Pack *const own = held[batch.index], *const mass = batch.unknowns();
      held.prefetch_after(batch.index);
      batch.add_source_of_water(own);
      for (std::size_t q = 0; q < n; ++q)
      {
        const Pack share = std::min(mass[q] * own[3 * n + q], Pack(1.));
        for (const Component c : {lambda_hu, lambda_hv})
          batch.rate_of(c)[q] -= share * own[c * n + q];
      }
    }

    /// Otherwise, from the rate of the modes.
    void subtract(Batch &batch, Pack *rate) const
    {
      if (is_source)
        return;
      const Pack *const own = held[batch.index];
      held.prefetch_after(batch.index);
      std::transform(rate, rate + 3 * n, own, rate, std::minus<>());
      batch.book_rate(depth_quantity, -own[3 * n]);
      if (batch.problem.tracers.size() == 0)
        return;

      // The tracers follow this water, which the flow's rate has already.
      BatchNodes gain;
      const Pack *const loss = batch.element.to_nodes(own, 1, gain.data());
      std::transform(loss, loss + batch.element.n_points, gain.begin(), std::negate<>());
      batch.add_source_of_water(gain.data());
    }

  private:
    bool is_source;
    std::size_t n;

    /// The modes of the rate, and then the mean of that of the mass. For a source: the water that
    /// it adds, the forces that it takes away, and 1 / (Lambda h) of the background where that is
    /// wet.
    NodeTable held;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
