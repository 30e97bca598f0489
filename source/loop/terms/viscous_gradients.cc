#include "loop/terms/viscous_passes.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  ViscousGradients::ViscousGradients(Workshop &shop)
      : Pass(&Profile::update), fields(shop.problem),
        sides(shop.sweep.add_side_values(shop.n, fields.count)),
        gradients(shop.n_batches(), ((shop.problem.viscosity.wind > 0 ? 2 : 0) +
                                     (shop.problem.viscosity.surface > 0 ? 2 : 0)) *
                                        shop.n_points),
        is_deep(shop.n_batches(), 1), shop(shop)
  {
  }

  template <typename Value>
  RKDLEG_INLINE void ViscousGradients::set_field(const unsigned int field, const Value &value)
  {
    const std::size_t n = shop.n;
    unrolled<n_sides>(
        [&](const auto side)
        {
          Pack *const to = &on_sides[side * sides.stride + field * n];
          const unsigned int *const nodes = &shop.side_nodes[side * n];
          for (std::size_t p = 0; p < n; ++p)
            to[p] = value(side, nodes[p]);
        });
  }

  void ViscousGradients::run(const StageContext &stage, BatchWork &batch)
  {
    shop.take_state(batch.tables, stage.out + batch.first, 0);
    on_sides = sides.to_write(batch.index);
    Pack *const start = gradients[batch.index], *result = start;
    if (shop.problem.viscosity.wind > 0)
      take_wind(batch, std::exchange(result, result + 2 * shop.n_points));
    if (shop.problem.viscosity.surface > 0)
      take_surface(batch, std::exchange(result, result + 2 * shop.n_points));

    const Pack deep = shop.problem.has_limiter ? find_deep(batch) : Pack(1.);
    *is_deep[batch.index] = deep;
    if (any_positive(1. - deep))
      for (Pack *value = start; value != result; ++value)
        *value *= deep;
    if (shop.problem.has_limiter)
      set_field(fields.depth, [&](unsigned int, const unsigned int q)
                { return (2. * deep - 1.) * shop.work.depth[q]; });
  }

  Pack ViscousGradients::find_deep(const BatchWork &batch) const
  {
    const BatchNodes &depth = shop.work.depth;
    const Pack *const bottom = shop.bottom(batch.index);
    Pack thinnest = depth[0], lowest = depth[0] + bottom[0], highest = lowest;
    for (std::size_t q = 1; q < shop.n_points; ++q)
    {
      thinnest = std::min(thinnest, depth[q]);
      lowest = std::min(lowest, depth[q] + bottom[q]);
      highest = std::max(highest, depth[q] + bottom[q]);
    }
    const Pack relief = shop.problem.viscosity.surface > 0 ? highest - lowest : Pack(0.);
    return if_less(std::max(relief, Pack(shop.problem.dry_depth)), thinnest, Pack(1.), Pack(0.));
  }

  void ViscousGradients::take_wind(const BatchWork &batch, Pack *result)
  {
    const Workshop::Metrics &metrics = shop.metrics(batch);
    const NodeWork &work = shop.work;
    const std::size_t n = shop.n_points;
    const Pack *const U = work.unknowns;

    // Lambda times the contravariant wind, and the covariant wind.
    BatchNodes along_x, along_y, lower_x, lower_y;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack factor = metrics.lambda[q] * work.over_mass[q], x = factor * U[lambda_hu * n + q],
                 y = factor * U[lambda_hv * n + q];
      along_x[q] = x;
      along_y[q] = y;
      lower_x[q] = metrics.g22[q] * x - metrics.g12[q] * y;
      lower_y[q] = metrics.g11[q] * y - metrics.g12[q] * x;
    }
    BatchNodes spreading, turning;
    Pack *const divergence = result, *const vorticity = result + n;
    shop.kernel->differentiate(along_x.data(), along_y.data(), divergence, spreading.data());
    shop.kernel->differentiate(lower_y.data(), lower_x.data(), vorticity, turning.data());
    for (std::size_t q = 0; q < n; ++q)
    {
      divergence[q] += spreading[q];
      vorticity[q] -= turning[q];
    }

    const Pack over_width = 0.5 / batch.tables.geometry[CellGeometry::half_width];
    set_field(fields.value(ViscousFields::normal_wind),
              [&](const unsigned int side, const unsigned int q)
              {
                const Pack across = side % 2 == 1 ? along_x[q] : along_y[q];
                return side == 1 || side == 2 ? across : -across;
              });
    set_field(fields.value(ViscousFields::tangential_wind),
              [&](const unsigned int side, const unsigned int q)
              {
                const Pack along = side % 2 == 1 ? lower_y[q] : lower_x[q];
                return side < 2 ? along : -along;
              });
    for (const unsigned int pair : {ViscousFields::normal_wind, ViscousFields::tangential_wind})
      set_field(fields.flux(pair), [&](unsigned int, const unsigned int q)
                { return over_width * metrics.over_lambda[q] * result[pair * n + q]; });
  }

  void ViscousGradients::take_surface(const BatchWork &batch, Pack *result)
  {
    const Workshop::Metrics &metrics = shop.metrics(batch);
    const std::size_t n = shop.n_points;
    const Pack *const bottom = shop.bottom(batch.index);
    BatchNodes surface;
    for (std::size_t q = 0; q < n; ++q)
      surface[q] = shop.work.depth[q] + bottom[q];
    const Pack *const by_x = result, *const by_y = result + n;
    shop.kernel->differentiate(surface.data(), surface.data(), result, result + n);

    const Pack over_width = 0.5 / batch.tables.geometry[CellGeometry::half_width];
    set_field(fields.value(ViscousFields::surface),
              [&](unsigned int, const unsigned int q) { return surface[q]; });
    set_field(fields.flux(ViscousFields::surface),
              [&](const unsigned int side, const unsigned int q)
              {
                return (side == 1 || side == 2 ? over_width : -over_width) *
                       (side % 2 == 1 ? metrics.g11[q] * by_x[q] + metrics.g12[q] * by_y[q]
                                      : metrics.g12[q] * by_x[q] + metrics.g22[q] * by_y[q]);
              });
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
