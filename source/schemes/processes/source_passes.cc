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
    // The film that is left is far above the rounding of the water that was there, and far below
    // the dry depth.
    NodeWork &work = shop.work;
    const std::size_t n = shop.n_points;
    const Simd *const U = work.unknowns;
    const Simd zero = 0., film = 1e-6 * shop.problem.dry_depth,
               to_rate = shop.scale(batch) / std::max(stage.step, 1e-100);
    BatchNodes cuts;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Simd left = to_rate * std::max(U[q] - film, zero) + batch.rate[q];
      cuts[q] = std::max(std::min(left, zero), std::min(work.water[q], zero));

      // The sum is exactly 0 on land that no water reaches.
      batch.rate[q] -= cuts[q];
      work.water[q] -= cuts[q];
      for (const std::size_t c : {lambda_hu, lambda_hv})
        batch.rate[c * n + q] -= cuts[q] * (U[c * n + q] * work.over_mass[q]);
    }
    shop.book_rate(0, stage, batch, -shop.kernel->mean(cuts.data()));
  }
} // namespace rkdleg::internal
