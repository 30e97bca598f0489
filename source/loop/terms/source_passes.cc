#include "loop/terms/source_passes.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  void SourceGain::run(const StageContext &stage, BatchWork &batch)
  {
    const auto [depth, eastward, northward] = user.evaluate(batch, stage.time);
    if (depth == nullptr && eastward == nullptr && northward == nullptr)
      return;
    NodeWork &work = shop.work;
    work.has_gain = true;
    if (depth != nullptr)
      set_water(stage, batch, depth);
    else
      for (BatchNodes &gain : work.gain)
        std::fill_n(gain.begin(), shop.n_points, Pack(0.));
    add_wind(batch, eastward, 0);
    add_wind(batch, northward, 1);
  }

  void SourceGain::set_water(const StageContext &stage, const BatchWork &batch,
                             const Pack *tendency)
  {
    NodeWork &work = shop.work;
    const Pack *const U = work.unknowns, *const over_lambda =
                                             batch.tables.geometry + shop.at.over_lambda;
    const Pack scale = shop.scale(batch);
    for (std::size_t n = shop.n_points, q = 0; q < n; ++q)
    {
      const Pack water =
                     shop.applied_water(scale * tendency[q] / over_lambda[q], U[q], stage, batch),
                 growth = water * work.over_mass[q];
      work.water[q] = work.gain[lambda_h][q] = water;
      work.gain[lambda_hu][q] = growth * U[lambda_hu * n + q];
      work.gain[lambda_hv][q] = growth * U[lambda_hv * n + q];
    }
    shop.book_rate(0, stage, batch, shop.kernel->mean(work.water.data()));
  }

  void SourceGain::add_wind(const BatchWork &batch, const Pack *tendency, const std::size_t axis)
  {
    if (tendency == nullptr)
      return;
    NodeWork &work = shop.work;
    const std::size_t n = shop.n_points;
    const Pack *const frame = user.frames(batch.index) + 2 * axis * n, *const mass = work.unknowns;
    const Pack scale = shop.scale(batch);
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack force = scale * mass[q] * tendency[q];
      work.gain[lambda_hu][q] += force * frame[q];
      work.gain[lambda_hv][q] += force * frame[n + q];
    }
  }

  Holding::Holding(Workshop &shop)
      : Pass(&Profile::cells), shop(shop), held(shop.n_batches(), n_flow_components * shop.n_modes)
  {
  }

  void Holding::run(const StageContext &stage, BatchWork &batch)
  {
    Pack *const own = held[batch.index], *const rate = batch.rate;
    const std::size_t size = n_flow_components * shop.n_modes;
    if (records)
    {
      std::copy_n(rate, size, own);
      return;
    }
    held.prefetch_after(batch.index);
    for (std::size_t m = 0; m < size; ++m)
      rate[m] -= own[m];
    shop.book_rate(0, stage, batch,
                   shop.problem.is_collocated() ? -shop.kernel->mean(own) : -own[0]);
    if (!shop.keeps_water)
      return;

    BatchNodes room;
    const Pack *const water = shop.kernel->to_nodes(own, 1, room.data());
    for (std::size_t q = 0; q < shop.n_points; ++q)
      shop.work.water[q] -= water[q];
  }

  void SinkLimiting::run(const StageContext &stage, BatchWork &batch)
  {
    const NodeWork &work = shop.work;
    const std::size_t n = shop.n_points;
    const Pack *const U = work.unknowns;
    const Pack zero = 0., to_rate = shop.scale(batch) / std::max(stage.step, tiny<Pack>(1e-30));

    // A strong sink takes a twentieth of a node in a step, or more than the fluxes leave there.
    BatchNodes strong;
    Pack strongest = 0.;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack content = to_rate * U[q];
      strong[q] = if_less(std::min(content + 20. * work.water[q], content + batch.rate[q]), zero,
                          std::min(work.water[q], zero), zero);
      strongest = std::min(strongest, strong[q]);
    }
    if (!any_positive(-strongest))
      return;

    // The film that is left is far below the dry depth, but above the rounding of the water that
    // was there.
    const Pack least_film = 1e-6 * shop.problem.dry_depth * to_rate;
    BatchNodes taken_share, change;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack without_sink = batch.rate[q] - strong[q], left = to_rate * U[q] + without_sink,
                 film = std::max(least_film, -0.5 * Workshop::spared_share * strong[q]),
                 taken = std::min(-strong[q], std::max(left - film, zero));
      taken_share[q] = taken / std::max(left, film);
      change[q] = -taken - strong[q];
      batch.rate[q] = without_sink - taken;
    }
    shop.book_rate(0, stage, batch, shop.kernel->mean(change.data()));

    // Water that is taken as it arrives has the wind and the tracers that it brings, not the
    // node's.
    for (std::size_t c = lambda_hu; c < shop.problem.n_unknown_components(); ++c)
    {
      for (std::size_t q = 0; q < n; ++q)
      {
        Pack &rate = batch.rate[c * n + q];
        const Pack applied = strong[q] * (U[c * n + q] * work.over_mass[q]),
                   without_sink = rate - applied,
                   taken = taken_share[q] * (to_rate * U[c * n + q] + without_sink);
        change[q] = -taken - applied;
        rate = without_sink - taken;
      }
      if (c >= n_flow_components)
        shop.book_rate(1 + c - n_flow_components, stage, batch, shop.kernel->mean(change.data()));
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
