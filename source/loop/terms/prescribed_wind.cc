#include "loop/terms/prescribed_wind.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  PrescribedWind::PrescribedWind(Workshop &shop)
      : Pass(&Profile::update), shop(shop), panels(BatchPanels::of(shop.mesh, shop.sweep.schedule)),
        winds(shop.n_batches(), 2 * shop.n_points)
  {
  }

  void PrescribedWind::run(const StageContext &stage, BatchWork &batch)
  {
    const std::size_t n = shop.n_points;
    Pack *const wind = winds[batch.index], *const modes = stage.out + batch.first;
    panels[batch.index].each_node(
        batch.tables.geometry, shop.n,
        [&](const unsigned int q, const unsigned int part, const Case::Batch &position,
            const auto &to_chart)
        {
          const auto [x, y] =
              to_chart(shop.problem.flow_case->prescribed_wind(position, stage.next_time));
          set_part(wind[q], part, x);
          set_part(wind[n + q], part, y);
        });
    if (!stage.ends_step)
      return;

    BatchNodes room, momentum;
    const Pack *const mass = shop.kernel->to_nodes(modes, 1, room.data());
    for (std::size_t d = 0; d < 2; ++d)
    {
      for (std::size_t q = 0; q < n; ++q)
        momentum[q] = mass[q] * wind[d * n + q];
      shop.kernel->project(momentum.data(), modes + (lambda_hu + d) * shop.n_modes);
    }
  }

  template <typename Visit>
  RKDLEG_INLINE void PrescribedWind::each_frame(const CellBatch &batch, const Visit &visit) const
  {
    const Pack *const g = batch.geometry;
    const CellGeometry &at = shop.at;
    unrolled<n_sides>(
        [&](const auto side)
        {
          for (unsigned int p = 0, n = shop.n; p < n; ++p)
          {
            const auto [qx, qy] = node_on_side(side, p, n);
            const unsigned int q = qy * n + qx;
            visit(side * n + p, q,
                  SideFrame<Pack>(side, g[at.X + qx], g[at.Y + qy], g[at.over_rho + q],
                                  g[at.secants + side]));
          }
        });
  }

  void PrescribedWind::depths_at_nodes(const CellBatch &batch, const Pack *modes,
                                       Pack *depths) const
  {
    const Pack *const mass = shop.kernel->to_nodes(modes, 1, depths);
    for (std::size_t q = 0; q < shop.n_points; ++q)
      depths[q] = depth_of(mass[q], batch.geometry[shop.at.over_lambda + q]);
  }

  void PrescribedWind::write_traces(const CellBatch &batch, const Pack *modes) const
  {
    BatchNodes depths;
    depths_at_nodes(batch, modes, depths.data());
    const Pack *const wind = winds[batch.index];
    each_frame(
        batch,
        [&](const std::size_t point, const std::size_t q, const SideFrame<Pack> &frame)
        {
          const auto [normal, tangential] = frame.to_side({wind[q], wind[shop.n_points + q]});
          write_trace(batch.traces + point * numbers_per_point, *batch.offsets,
                      {{depths[q], normal, tangential},
                       batch.bottom != nullptr ? batch.bottom[q].height : Pack(0.)});
        });
  }

  void PrescribedWind::integrate(const CellBatch &batch, const Pack *, Pack *rate) const
  {
    NodeWork &work = *batch.work;
    const std::size_t n = shop.n_points;
    const Pack *const g = batch.geometry, *const wind = winds[batch.index];
    BatchNodes ones;
    for (std::size_t qy = 0, q = 0; qy < shop.n; ++qy)
      for (std::size_t qx = 0; qx < shop.n; ++qx, ++q)
      {
        Fluid<Pack> fluid(work.depth[q], {wind[q], wind[n + q]},
                          {g[CellGeometry::X + qx], g[shop.at.Y + qy], g[shop.at.over_rho + q]});
        work.flux.transport[0][q] = fluid.transport.x;
        work.flux.transport[1][q] = fluid.transport.y;
        ones[q] = 1.;
      }
    BatchSides no_inflow;
    each_frame(batch,
               [&](const std::size_t point, std::size_t, const SideFrame<Pack> &frame)
               {
                 work.flux.sides[point] =
                     frame.length() *
                     read_flux(batch.traces + point * numbers_per_point, *batch.offsets).mass;
                 no_inflow[point] = 0.;
               });

    // The depth is the tracer whose mixing ratio is 1 on both sides of each face.
    shop.kernel->carry(work.flux, {no_inflow.data(), ones.data(), 0}, ones.data(),
                       work.has_gain ? work.gain[lambda_h].data() : nullptr, rate);
    std::fill_n(rate + shop.n_modes, 2 * shop.n_modes, Pack(0.));
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
