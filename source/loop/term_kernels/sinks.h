#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// With the limiter, once all rates are known: cuts the sinks, so that a forward Euler step from
  /// `U` leaves water at each node. In the nodal space, `U` and `rate` are at the nodes.
  inline void limit_sinks(Batch &batch, const Pack *U, Pack *rate)
  {
    const Element &element = batch.element;
    const std::size_t n = element.n_points;
    const Pack *const water = batch.water.data();
    const Pack zero = 0., to_rate = batch.scale / std::max(batch.stage->step, tiny<Pack>(1e-30));

    // A strong sink takes a twentieth of a node in a step, or more than the fluxes leave there.
    BatchNodes strong;
    Pack strongest = 0.;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack content = to_rate * U[q];
      strong[q] = if_less(std::min(content + 20. * water[q], content + rate[q]), zero,
                          std::min(water[q], zero), zero);
      strongest = std::min(strongest, strong[q]);
    }
    if (!any_positive(-strongest))
      return;

    // The film that is left is far below the dry depth, but above the rounding of the water that
    // was there.
    const Pack least_film = 1e-6 * batch.problem.dry_depth() * to_rate;
    BatchNodes taken_share, change;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack without_sink = rate[q] - strong[q], left = to_rate * U[q] + without_sink,
                 film = std::max(least_film, -0.5 * Batch::spared_share * strong[q]),
                 taken = std::min(-strong[q], std::max(left - film, zero));
      taken_share[q] = taken / std::max(left, film);
      change[q] = -taken - strong[q];
      rate[q] = without_sink - taken;
    }
    batch.book_rate(0, element.mean(change.data()));

    // Water that is taken as it arrives has the wind and the tracers that it brings, not the
    // node's.
    for (std::size_t c = lambda_hu; c < batch.problem.n_unknown_components(); ++c)
    {
      for (std::size_t q = 0; q < n; ++q)
      {
        Pack &own = rate[c * n + q];
        const Pack applied = strong[q] * (U[c * n + q] * batch.over_mass()[q]),
                   without_sink = own - applied,
                   taken = taken_share[q] * (to_rate * U[c * n + q] + without_sink);
        change[q] = -taken - applied;
        own = without_sink - taken;
      }
      if (c >= n_flow_components)
        batch.book_rate(1 + c - n_flow_components, element.mean(change.data()));
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
