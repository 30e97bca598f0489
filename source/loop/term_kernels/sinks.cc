#include "loop/term_kernels/sinks.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// The film that a sink leaves, as a fraction of the dry depth.
    constexpr double film_share = 1e-6;

    /// In a stage it also leaves this fraction of the water. Less would lose its wind and its
    /// tracers to the rounding of what was there.
    constexpr double spared_share = is_single<Pack> ? 1e-3 : 1e-9;

    /// What turns Lambda h into the rate that takes it in a step.
    Pack over_step(const Batch &batch)
    {
      return batch.scale / std::max(batch.stage->step, 1e-15);
    }
  } // namespace

  void SinkKernel::defer(Batch &batch)
  {
    has_deferred = false;
    if (batch.water == nullptr)
      return;
    const Pack *const mass = batch.unknowns(), *const rate = batch.flow.rate;
    const Pack zero = 0., to_rate = over_step(batch);
    Pack most = 0.;
    for (std::size_t q = 0, n = batch.element.n_points; q < n; ++q)
    {
      const Pack content = to_rate * mass[q],
                 allowed = std::max(std::min(0.6 * content, 0.9 * content + rate[q]), zero);
      deferred[q] = std::max(-batch.water[q] - allowed, zero);
      batch.water[q] = std::max(batch.water[q], -allowed);
      most = std::max(most, deferred[q]);
    }
    has_deferred = any_positive(most);
  }

  void SinkKernel::take(Batch &batch, Pack *rate)
  {
    if (!has_deferred)
      return;
    const Element &element = batch.element;
    const std::size_t n = element.n_points;
    const Pack *const U = batch.stage->in + batch.first;
    const Pack zero = 0., to_rate = over_step(batch),
               least_film = film_share * batch.problem.dry_depth() * to_rate,
               duration = batch.over_scale(batch.stage->share_of_step);
    BatchNodes shares, change;
    Pack *const debt = owed[batch.index];
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack left = to_rate * U[q] + rate[q], film = std::max(least_film, spared_share * left),
                 taken = std::min(deferred[q], std::max(left - film, zero));
      shares[q] = taken / std::max(left, film);
      debt[q] += duration * (deferred[q] - taken);
    }
    owes[batch.index] = true;

    // Water that is taken as it arrives has the wind and the tracers that it brings.
    for (std::size_t c = 0; c < batch.problem.n_unknown_components(); ++c)
    {
      for (std::size_t q = 0; q < n; ++q)
      {
        change[q] = -shares[q] * (to_rate * U[c * n + q] + rate[c * n + q]);
        rate[c * n + q] += change[q];
      }
      if (quantity_of_unknown(c) != wind_quantity)
        batch.book_rate(quantity_of_unknown(c), element.mean(change.data()));
    }
  }

  void SinkKernel::settle(Batch &batch, Pack *modes)
  {
    if (!owes[batch.index])
      return;
    owes[batch.index] = false;
    const Element &element = batch.element;
    const std::size_t n = element.n_points;
    const Pack film = film_share * batch.problem.dry_depth();
    BatchNodes kept, change;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack left = std::max(modes[q] - std::exchange(owed[batch.index][q], 0.), film);
      kept[q] = if_less(film, modes[q], left / std::max(modes[q], film), Pack(1.));
    }
    for (std::size_t c = 0; c < batch.problem.n_unknown_components(); ++c)
    {
      for (std::size_t q = 0; q < n; ++q)
      {
        const Pack before = modes[c * n + q];
        modes[c * n + q] = kept[q] * before;
        change[q] = modes[c * n + q] - before;
      }
      if (quantity_of_unknown(c) != wind_quantity)
        batch.book(quantity_of_unknown(c), element.mean(change.data()));
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
