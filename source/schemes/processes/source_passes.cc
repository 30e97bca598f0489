#include "schemes/processes/source_passes.h"
#include "physics/friction.h"

namespace rkdleg::internal
{
  void SourceGain::run(const StageContext &stage, BatchWork &batch)
  {
    const UserSources::Tendencies given = user.evaluate(batch, stage.time);
    add_water(batch, given);
    NodeWork &work = shop.work;
    if (given.depth != nullptr || given.equilibrium != nullptr)
      shop.book_rate(0, stage, batch, shop.kernel->mean(work.water.data()));
    if (shop.problem.sources.manning > 0)
      add_manning(stage, batch);

    const std::size_t n = shop.n_points;
    const Simd *const U = work.unknowns;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Simd factor = growth[q];
      work.gain[lambda_h][q] = work.water[q];
      work.gain[lambda_hu][q] = factor * U[lambda_hu * n + q];
      work.gain[lambda_hv][q] = factor * U[lambda_hv * n + q];
    }
    work.has_gain = true;
    add_wind(batch, given.eastward_wind, 0);
    add_wind(batch, given.northward_wind, 1);
  }

  void SourceGain::add_water(const BatchWork &batch, const UserSources::Tendencies &given)
  {
    const Sources &sources = shop.problem.sources;
    NodeWork &work = shop.work;
    const Simd *const bottom = shop.bottom(batch.index);
    const Simd scale = shop.scale(batch), drag = sources.drag_rate * scale, zero = 0.,
               relaxation = sources.relaxation_rate,
               most_moving =
                   sources.adds_mass_at_rest ? 0 : std::numeric_limits<double>::infinity();
    const auto [depth, eastward, northward, equilibrium] = given;
    for (std::size_t q = 0, n = shop.n_points; q < n; ++q)
    {
      const Simd own = depth != nullptr ? depth[q] : zero,
                 relaxed = equilibrium != nullptr
                               ? relaxation * (equilibrium[q] - bottom[q] - work.depth[q])
                               : zero,
                 area = scale * work.area[q];
      work.water[q] = area * (own + relaxed);
      growth[q] = area * (own + std::min(relaxed, most_moving)) * work.over_mass[q] - drag;
    }
  }

  void SourceGain::add_manning(const StageContext &stage, const BatchWork &batch)
  {
    const NodeWork &work = shop.work;
    const std::size_t n = shop.n, n_points = shop.n_points;
    const Simd *const g = batch.tables.geometry, *const U = work.unknowns,
                      *const over_rho = g + shop.at.over_rho;

    // Two short loops let the long chains of neighbouring nodes overlap.
    BatchNodes speeds;
    for (std::size_t qy = 0, q = 0; qy < n; ++qy)
    {
      const Simd Y = g[shop.at.Y + qy], YY = 1. + Y * Y;
      for (std::size_t qx = 0; qx < n; ++qx, ++q)
      {
        const Simd X = g[CellGeometry::X + qx], XX = 1. + X * X, x = U[lambda_hu * n_points + q],
                   y = U[lambda_hv * n_points + q];
        speeds[q] = square(over_rho[q]) * work.over_mass[q] *
                    std::sqrt(XX * YY * (XX * x * x + y * (YY * y - (X + X) * Y * x)));
      }
    }
    const Simd scale = shop.scale(batch),
               factor =
                   scale * (shop.problem.planet.gravity * square(shop.problem.sources.manning)),
               most = scale / std::max(stage.step, 1e-100);
    for (std::size_t q = 0; q < n_points; ++q)
      growth[q] -= std::min(manning_rate(factor * speeds[q], work.depth[q]), most);
  }

  void SourceGain::add_wind(const BatchWork &batch, const Simd *tendency, const std::size_t axis)
  {
    if (tendency == nullptr)
      return;
    NodeWork &work = shop.work;
    const std::size_t n = shop.n_points;
    const Simd *const frame = user.frames(batch.index) + 2 * axis * n, *const mass = work.unknowns;
    const Simd scale = shop.scale(batch);
    for (std::size_t q = 0; q < n; ++q)
    {
      const Simd force = scale * mass[q] * tendency[q];
      work.gain[lambda_hu][q] += force * frame[q];
      work.gain[lambda_hv][q] += force * frame[n + q];
    }
  }

  Holding::Holding(Workshop &shop, const bool has_state)
      : Pass(&Profile::cells), shop(shop), has_state(has_state),
        held(shop.n_batches(), n_flow_components * shop.n_modes)
  {
  }

  void Holding::run(const StageContext &stage, BatchWork &batch)
  {
    Simd *const own = held[batch.index], *const rate = batch.rate;
    const std::size_t size = n_flow_components * shop.n_modes;
    if (records)
    {
      std::copy_n(rate, size, own);
      return;
    }
    held.prefetch_after(batch.index);
    for (std::size_t m = 0; m < size; ++m)
      rate[m] -= own[m];
    shop.book_rate(0, stage, batch, shop.problem.is_nodal() ? -shop.kernel->mean(own) : -own[0]);
    if (!has_state)
      return;

    BatchNodes room;
    const Simd *const water = shop.kernel->to_nodes(own, 1, room.data());
    for (std::size_t q = 0; q < shop.n_points; ++q)
      shop.work.water[q] -= water[q];
  }

  void SinkLimiting::run(const StageContext &stage, BatchWork &batch)
  {
    const NodeWork &work = shop.work;
    const std::size_t n = shop.n_points;
    const Simd *const U = work.unknowns;
    const Simd zero = 0., to_rate = shop.scale(batch) / std::max(stage.step, 1e-30);

    // A strong sink takes a twentieth of a node in a step, or more than the fluxes leave there.
    BatchNodes strong;
    Simd strongest = 0.;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Simd content = to_rate * U[q];
      strong[q] = if_less(std::min(content + 20. * work.water[q], content + batch.rate[q]), zero,
                          std::min(work.water[q], zero), zero);
      strongest = std::min(strongest, strong[q]);
    }
    if (!any_positive(-strongest))
      return;

    // The film that is left is far above the rounding of the water that was there, and far below
    // the dry depth.
    const Simd film = 1e-6 * shop.problem.dry_depth * to_rate;
    BatchNodes taken_share, change;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Simd without_sink = batch.rate[q] - strong[q], left = to_rate * U[q] + without_sink,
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
        Simd &rate = batch.rate[c * n + q];
        const Simd applied = strong[q] * (U[c * n + q] * work.over_mass[q]),
                   without_sink = rate - applied,
                   taken = taken_share[q] * (to_rate * U[c * n + q] + without_sink);
        change[q] = -taken - applied;
        rate = without_sink - taken;
      }
      if (c >= n_flow_components)
        shop.book_rate(1 + c - n_flow_components, stage, batch, shop.kernel->mean(change.data()));
    }
  }
} // namespace rkdleg::internal
