#include "loop/terms/built_in_sources.h"
#include "physics/friction.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  void BuiltInSources::run(const StageContext &given, BatchWork &batch)
  {
    stage = &given;
    turn = &batch;
    if (sources.equilibrium)
      equilibrium = user.equilibrium(batch, given.time);
    batch.tables.sources = this;
  }

  void BuiltInSources::add(const CellBatch &batch, const Pack *unknowns, Pack *rate)
  {
    const std::size_t n = shop.n_points;
    if (sources.equilibrium)
      relax(batch, unknowns, rate);
    if (sources.manning > 0)
      add_manning(batch, unknowns, rate);
    if (sources.equilibrium || sources.drag_rate == 0)
      return;
    const Pack drag = sources.drag_rate * shop.scale(*turn);
    for (std::size_t k = lambda_hu * n; k < n_flow_components * n; ++k)
      rate[k] -= drag * unknowns[k];
  }

  void BuiltInSources::relax(const CellBatch &batch, const Pack *unknowns, Pack *rate)
  {
    const Pack *const target = equilibrium, *const bottom = shop.bottom(batch.index),
                      *const over_lambda = batch.geometry + shop.at.over_lambda;
    const double *const weights = shop.node_weights.data();
    const Pack scale = shop.scale(*turn), drag = sources.drag_rate * scale,
               relaxation = sources.relaxation_rate * scale,
               most_moving =
                   sources.adds_mass_at_rest ? 0 : std::numeric_limits<double>::infinity();
    const std::size_t n = shop.n_points;

    // One division gives both Lambda and 1 / (Lambda h). It has a loop of its own, so that nothing
    // waits for it.
    BatchNodes inverses;
    for (std::size_t q = 0; q < n; ++q)
      inverses[q] = 1. / (std::max(unknowns[q], Pack(least_mass)) * over_lambda[q]);

    Pack *const kept = shop.keeps_water ? shop.work.water.data() : nullptr;
    Pack mean = 0.;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack mass = unknowns[q], area = std::max(mass, Pack(least_mass)) * inverses[q],
                 water = shop.applied_water(relaxation * ((target[q] - bottom[q]) * area - mass),
                                            mass, *stage, *turn),
                 growth = std::min(water, most_moving) * (inverses[q] * over_lambda[q]) - drag;
      rate[q] += water;
      rate[lambda_hu * n + q] += growth * unknowns[lambda_hu * n + q];
      rate[lambda_hv * n + q] += growth * unknowns[lambda_hv * n + q];
      mean += weights[q] * water;
      if (kept != nullptr)
        kept[q] += water;
    }
    shop.book_rate(0, *stage, *turn, mean);
  }

  void BuiltInSources::add_manning(const CellBatch &batch, const Pack *unknowns, Pack *rate) const
  {
    const std::size_t n = shop.n, n_points = shop.n_points;
    const Pack *const columns = batch.geometry + CellGeometry::X,
                      *const rows = batch.geometry + shop.at.Y,
                      *const over_rho = batch.geometry + shop.at.over_rho,
                      *const over_lambda = batch.geometry + shop.at.over_lambda,
                      *const along_x = unknowns + lambda_hu * n_points,
                      *const along_y = unknowns + lambda_hv * n_points;
    const Pack scale = shop.scale(*turn), most = scale / std::max(stage->step, tiny<Pack>(1e-100)),
               factor = scale * (shop.problem.planet.gravity * square(sources.manning));

    // The rate is g n^2 |h u| h^(-7/3), which needs no division. Short loops let the long chains of
    // neighbouring nodes overlap.
    BatchNodes depths, roots, discharges;
    for (std::size_t qy = 0, q = 0; qy < n; ++qy)
    {
      const Pack Y = rows[qy], YY = 1. + Y * Y, twice = Y + Y;
      for (std::size_t qx = 0; qx < n; ++qx, ++q)
      {
        const Pack X = columns[qx], XX = 1. + X * X, x = along_x[q], y = along_y[q],
                   h = std::max(depth_of(unknowns[q], over_lambda[q]), Pack(thinnest_film));
        discharges[q] = XX * YY * (XX * x * x + y * (YY * y - twice * X * x));
        depths[q] = h;
        roots[q] = rough_inverse_cube_root(h);
      }
    }
    for (std::size_t q = 0; q < n_points; ++q)
    {
      discharges[q] = factor * square(over_rho[q]) * over_lambda[q] * std::sqrt(discharges[q]);
      roots[q] = better_inverse_cube_root(depths[q], roots[q]);
    }
    for (std::size_t q = 0; q < n_points; ++q)
      roots[q] = better_inverse_cube_root(depths[q], roots[q]);
    for (std::size_t q = 0; q < n_points; ++q)
    {
      const Pack root = roots[q], squared = root * root,
                 friction = std::min((discharges[q] * root) * squared * (squared * squared), most);
      rate[lambda_hu * n_points + q] -= friction * along_x[q];
      rate[lambda_hv * n_points + q] -= friction * along_y[q];
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
