// Derivatives here are by the cell's own coordinates. The gain's units hold half the width, so a
// second derivative of that kind enters it with 1 / (2 R width).
#include "loop/terms/viscous_passes.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// Calls visit(point, node, the direction that crosses its side, +1 if that points outwards and
    /// else -1) for the points of the sides.
    template <typename Visit>
    RKDLEG_INLINE void along_rim(const Workshop &shop, const Visit &visit)
    {
      const std::size_t n = shop.n;
      const unsigned int *const nodes = shop.side_nodes.data();
      unrolled<n_sides>(
          [&](const auto side)
          {
            for (std::size_t point = side * n; point < (side + 1) * n; ++point)
              visit(point, nodes[point], 1 - side % 2, side == 1 || side == 2 ? 1. : -1.);
          });
    }

    /// Adds to the rate of a node's mass, and leaves its wind as it is.
    RKDLEG_INLINE void add_diffused(NodeWork &work, const Pack *unknowns,
                                    const std::size_t n_points, const std::size_t node,
                                    const Pack &water)
    {
      const Pack share = water * work.over_mass[node];
      work.gain[lambda_h][node] += water;
      work.gain[lambda_hu][node] += share * unknowns[lambda_hu * n_points + node];
      work.gain[lambda_hv][node] += share * unknowns[lambda_hv * n_points + node];
    }
  } // namespace

  void ViscousGain::run(const StageContext &, BatchWork &batch)
  {
    NodeWork &work = shop.work;
    if (!std::exchange(work.has_gain, true))
      for (BatchNodes &gain : work.gain)
        std::fill_n(gain.begin(), shop.n_points, Pack(0.));
    faces.solve(batch);

    found.gradients.prefetch_after(batch.index);
    const Pack *gradients = found.gradients[batch.index];
    if (shop.problem.viscosity.wind > 0)
      add_wind(batch, std::exchange(gradients, gradients + 2 * shop.n_points));
    if (shop.problem.viscosity.surface > 0)
      add_surface(batch, gradients);

    const Pack is_shallow = 1. - *found.is_deep[batch.index];
    shop.diffusion.has_subcells = any_positive(is_shallow);
    if (shop.diffusion.has_subcells)
      add_shallow(batch, is_shallow);
  }

  void ViscousGain::add_wind(const BatchWork &batch, const Pack *gradients)
  {
    const Workshop::Metrics &metrics = shop.metrics(batch);
    const std::size_t n = shop.n_points;
    const Pack width = 2. * batch.tables.geometry[CellGeometry::half_width],
               over_width = 1. / width;
    const double lift = 1 / shop.problem.basis.weights[0];

    // The gradients of the divergence and of the vorticity.
    std::array<std::array<BatchNodes, 2>, 2> slopes;
    for (unsigned int pair = 0; pair < 2; ++pair)
    {
      BatchNodes scalar;
      const Pack *const own = gradients + pair * n, *const jumps = faces.jumps[pair].data(),
                        *const fluxes = faces.fluxes[pair].data();
      for (std::size_t q = 0; q < n; ++q)
        scalar[q] = over_width * metrics.over_lambda[q] * own[q];
      const Pack of_jump = 0.5 * lift * over_width;
      along_rim(shop, [&](const std::size_t point, const unsigned int q, unsigned int, double)
                { scalar[q] += of_jump * metrics.over_lambda[q] * jumps[point]; });
      auto &slope = slopes[pair];
      shop.kernel->differentiate(scalar.data(), scalar.data(), slope[0].data(), slope[1].data());
      along_rim(shop, [&](const std::size_t point, const unsigned int q, const unsigned int d,
                          const double sign)
                { slope[d][q] += sign * lift * (fluxes[point] - scalar[q]); });
    }

    NodeWork &work = shop.work;
    const Pack *const U = work.unknowns;
    const Pack factor = shop.problem.viscosity.wind / (2 * shop.problem.planet.radius),
               rigid = 2. * width;
    const auto &[divergence, vorticity] = slopes;
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack weight = factor * work.depth[q],
                 of_momentum = rigid * metrics.lambda[q] * work.over_mass[q];
      work.gain[lambda_hu][q] +=
          weight * (metrics.g11[q] * divergence[0][q] + metrics.g12[q] * divergence[1][q] -
                    vorticity[1][q] + of_momentum * U[lambda_hu * n + q]);
      work.gain[lambda_hv][q] +=
          weight * (metrics.g12[q] * divergence[0][q] + metrics.g22[q] * divergence[1][q] +
                    vorticity[0][q] + of_momentum * U[lambda_hv * n + q]);
    }
  }

  void ViscousGain::add_surface(const BatchWork &batch, const Pack *gradients)
  {
    const Workshop::Metrics &metrics = shop.metrics(batch);
    const std::size_t n = shop.n_points;
    const double lift = 1 / shop.problem.basis.weights[0],
                 to_mass = -shop.problem.viscosity.surface / shop.problem.planet.radius;
    const Pack *const jumps = faces.jumps[ViscousFields::surface].data(),
                      *const fluxes = faces.fluxes[ViscousFields::surface].data();

    // First the slope, and then the flux of mass.
    std::array<BatchNodes, 2> &flux = shop.diffusion.transport;
    for (std::size_t q = 0; q < n; ++q)
    {
      flux[0][q] = gradients[q];
      flux[1][q] = gradients[n + q];
    }
    along_rim(shop, [&](const std::size_t point, const unsigned int q, const unsigned int d,
                        const double sign) { flux[d][q] += 0.5 * sign * lift * jumps[point]; });
    const Pack factor = 0.5 * to_mass / batch.tables.geometry[CellGeometry::half_width];
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack x = factor * flux[0][q], y = factor * flux[1][q];
      flux[0][q] = metrics.g11[q] * x + metrics.g12[q] * y;
      flux[1][q] = metrics.g12[q] * x + metrics.g22[q] * y;
    }

    BatchNodes loss, loss_along_y;
    shop.kernel->differentiate(flux[0].data(), flux[1].data(), loss.data(), loss_along_y.data());
    Pack *const outward = shop.diffusion.sides.data();
    along_rim(
        shop,
        [&](const std::size_t point, const unsigned int q, const unsigned int d, const double sign)
        {
          outward[point] = to_mass * fluxes[point];
          loss[q] += lift * (outward[point] - sign * flux[d][q]);
        });
    NodeWork &work = shop.work;
    const Pack *const U = work.unknowns;
    for (std::size_t q = 0; q < n; ++q)
      add_diffused(work, U, n, q, -0.5 * (loss[q] + loss_along_y[q]));
  }

  void ViscousGain::add_shallow(const BatchWork &batch, const Pack &is_shallow)
  {
    const Workshop::Metrics &metrics = shop.metrics(batch);
    const Problem &problem = shop.problem;
    const std::vector<double> &nodes = problem.basis.nodes, &weights = problem.basis.weights;
    NodeWork &work = shop.work;
    const BatchNodes &depth = work.depth;
    const Pack *const bottom = shop.bottom(batch.index);
    const Pack zero = 0., over_length = 0.5 * is_shallow / shop.scale(batch);
    const std::size_t n = shop.n;
    for (unsigned int d = 0; d < 2; ++d)
      for (std::size_t p = 0, stride = d == 0 ? 1 : n; p < shop.n_points; ++p)
      {
        const std::size_t k = p / stride % n, q = p + stride;
        if (k + 1 == n)
          continue;
        const BatchNodes &across = d == 0 ? metrics.g11 : metrics.g22;
        const Pack conductance =
            if_less(Pack(problem.dry_depth), std::min(depth[p], depth[q]),
                    over_length * (across[p] + across[q]) / (2 * (nodes[k + 1] - nodes[k])), zero);
        const double before = 0.5 / weights[k], after = 0.5 / weights[k + 1];

        const Pack mass =
            -problem.viscosity.surface * conductance *
            available_rise(depth[q] + bottom[q] - (depth[p] + bottom[p]), depth[p], depth[q]);
        shop.diffusion.subcells[d][p] = mass;
        add_diffused(work, work.unknowns, shop.n_points, p, -before * mass);
        add_diffused(work, work.unknowns, shop.n_points, q, after * mass);

        for (const std::size_t c : {lambda_hu, lambda_hv})
        {
          const Pack *const momentum = work.unknowns + c * shop.n_points;
          const Pack pull = problem.viscosity.wind * conductance *
                            (momentum[q] * work.over_mass[q] - momentum[p] * work.over_mass[p]);
          work.gain[c][p] += before * depth[p] * pull;
          work.gain[c][q] -= after * depth[q] * pull;
        }
      }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
