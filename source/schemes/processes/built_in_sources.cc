#include "schemes/processes/built_in_sources.h"
#include "physics/friction.h"

namespace rkdleg::internal
{
  void BuiltInSources::run(const StageContext &given, BatchWork &batch)
  {
    stage = &given;
    turn = &batch;
    if (sources.equilibrium)
      equilibrium = user.equilibrium(batch, given.time);
    batch.tables.sources = this;
  }

  void BuiltInSources::add(const CellBatch &batch, const Simd *unknowns, Simd *rate)
  {
    if (sources.equilibrium)
      relax(batch, unknowns, rate);
    else
      start_without_relaxation(unknowns);
    if (sources.manning > 0)
      add_manning(batch, unknowns);
    for (std::size_t n = shop.n_points, q = 0; q < n; ++q)
    {
      const Simd factor = growth[q];
      rate[lambda_hu * n + q] += factor * unknowns[lambda_hu * n + q];
      rate[lambda_hv * n + q] += factor * unknowns[lambda_hv * n + q];
    }
  }

  void BuiltInSources::start_without_relaxation(const Simd *mass)
  {
    const Simd drag = -sources.drag_rate * shop.scale(*turn);
    const bool has_manning = sources.manning > 0;
    for (std::size_t n = shop.n_points, q = 0; q < n; ++q)
    {
      growth[q] = drag;
      if (has_manning)
        over_mass[q] = 1. / std::max(mass[q], Simd(least_mass));
    }
  }

  void BuiltInSources::relax(const CellBatch &batch, const Simd *mass, Simd *rate)
  {
    const Simd *const target = equilibrium, *const bottom = shop.bottom(batch.index),
                      *const over_lambda = batch.geometry + shop.at.over_lambda;
    const double *const weights = shop.node_weights.data();
    const Simd scale = shop.scale(*turn), drag = sources.drag_rate * scale,
               relaxation = sources.relaxation_rate * scale,
               most_moving =
                   sources.adds_mass_at_rest ? 0 : std::numeric_limits<double>::infinity();
    Simd *const kept = shop.keeps_water ? shop.work.water.data() : nullptr;
    Simd mean = 0.;
    for (std::size_t n = shop.n_points, q = 0; q < n; ++q)
    {
      // One division gives both Lambda and 1 / (Lambda h).
      const Simd own = mass[q], inverse_area = over_lambda[q],
                 wet = std::max(own, Simd(least_mass)), inverse = 1. / (wet * inverse_area),
                 water = relaxation * ((target[q] - bottom[q]) * wet * inverse - own);
      over_mass[q] = inverse * inverse_area;
      growth[q] = std::min(water, most_moving) * (inverse * inverse_area) - drag;
      rate[q] += water;
      mean += weights[q] * water;
      if (kept != nullptr)
        kept[q] += water;
    }
    shop.book_rate(0, *stage, *turn, mean);
  }

  void BuiltInSources::add_manning(const CellBatch &batch, const Simd *unknowns)
  {
    const std::size_t n = shop.n, n_points = shop.n_points;
    const Simd *const columns = batch.geometry + CellGeometry::X,
                      *const rows = batch.geometry + shop.at.Y,
                      *const over_rho = batch.geometry + shop.at.over_rho,
                      *const over_lambda = batch.geometry + shop.at.over_lambda;
    const Simd scale = shop.scale(*turn), most = scale / std::max(stage->step, 1e-100),
               factor = scale * (shop.problem.planet.gravity * square(sources.manning));

    // Short loops let the long chains of neighbouring nodes overlap.
    BatchNodes depths, roots, speeds;
    for (std::size_t q = 0; q < n_points; ++q)
    {
      const Simd h = std::max(depth_of(unknowns[q], over_lambda[q]), Simd(thinnest_film));
      depths[q] = h;
      roots[q] = rough_inverse_cube_root(h);
    }
    for (std::size_t q = 0; q < n_points; ++q)
      roots[q] = better_inverse_cube_root(depths[q], roots[q]);
    for (std::size_t qy = 0, q = 0; qy < n; ++qy)
    {
      const Simd Y = rows[qy], YY = 1. + Y * Y, twice = Y + Y;
      for (std::size_t qx = 0; qx < n; ++qx, ++q)
      {
        const Simd X = columns[qx], XX = 1. + X * X, x = unknowns[lambda_hu * n_points + q],
                   y = unknowns[lambda_hv * n_points + q];
        speeds[q] = factor * square(over_rho[q]) * over_mass[q] *
                    std::sqrt(XX * YY * (XX * x * x + y * (YY * y - twice * X * x)));
      }
    }
    for (std::size_t q = 0; q < n_points; ++q)
      growth[q] -=
          std::min(speeds[q] * square(square(better_inverse_cube_root(depths[q], roots[q]))), most);
  }
} // namespace rkdleg::internal
