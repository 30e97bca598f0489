// The kernel of the space gauss: collocation on Gauss points, as doc/method/scheme.md gives it. The
// advection is in the weak form, and the pressure acts through the slope of the surface.
// Local structs are not const, since GCC would then write them to the stack. It would also run out
// of registers if it unrolled the loops over lines.
#pragma once

#include "base/streams.h"
#include "loop/kernels/flow_kernel.h"
#include "loop/kernels/node_line.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  template <unsigned int K>
  class GaussKernel final : public FlowKernel
  {
  public:
    GaussKernel(const Basis &basis, const double gravity) : line(basis), gravity(gravity) {}

    [[gnu::flatten]] void write_traces(const CellBatch &given,
                                       const Pack *__restrict modes) const override
    {
      CellBatch batch = given;
      Nodes surface = surface_of(batch, modes);
      Sides eta, x, y;
      to_sides(surface.data(), eta);
      to_sides(modes + lambda_hu * n_points, x);
      to_sides(modes + lambda_hv * n_points, y);

      const Offsets offsets = *batch.offsets;
      each_gauss_side_point<n>(
          batch, at,
          [&](const std::size_t point, const SideFrame<Pack> &frame)
          {
            prefetch_part<trace_bytes, n_sides * n>(batch.ahead.traces, point);
            const Pack bottom = batch.geometry[at.side_heights + point], h = eta[point] - bottom;

            // The momentum is turned while the division is under way.
            auto [across, along] = frame.to_side({x[point], y[point]});
            auto [normal, tangential] = velocity_of<Pack>({frame.lambda() * h, {across, along}});
            write_trace(batch.traces + point * numbers_per_point, offsets,
                        {{h, normal, tangential}, bottom});
          });
    }

    [[gnu::flatten]] void start_rate(const CellBatch &given, const Pack *__restrict modes,
                                     Pack *__restrict rate, FlowAtNodes &flow) override
    {
      CellBatch batch = given;
      MomentumFlux f;
      take_nodes(batch, modes, f, rate);

      // The faces have taken the cell's own pressure out of their fluxes.
      Sides mass, x, y;
      const Offsets offsets = *batch.offsets;
      each_gauss_side_point<n>(batch, at,
                               [&](const std::size_t point, const SideFrame<Pack> &frame)
                               {
                                 Flux<Pack> flux =
                                     read_flux(batch.traces + point * numbers_per_point, offsets);
                                 ChartVector<Pack> momentum =
                                     frame.to_chart_times_length(flux.normal, flux.tangential);
                                 mass[point] = frame.length() * flux.mass;
                                 x[point] = momentum.x;
                                 y[point] = momentum.y;
                               });

      unrolled<2>(
          [&](const auto d)
          {
            constexpr unsigned int stride = d == 0 ? 1 : n;
#pragma GCC unroll 1
            for (std::size_t k = 0; k < n; ++k)
            {
              prefetch_part<mode_bytes, 2 * n>(batch.ahead.start, d * n + k);
              prefetch_part<mode_bytes, 2 * n>(batch.ahead.increment, d * n + k);
              const std::size_t first = d == 0 ? k * n : k,
                                low = point_of_line(side_at_end(d, 0), k, n),
                                high = point_of_line(side_at_end(d, 1), k, n);
              line.template convergence<stride, d == 1>(modes + (lambda_hu + d) * n_points + first,
                                                        {mass[low], mass[high]}, rate + first);
              line.template convergence<stride, true>(&(d == 0 ? f.xx : f.xy)[first],
                                                      {x[low], x[high]},
                                                      rate + lambda_hu * n_points + first);
              line.template convergence<stride, true>(&(d == 0 ? f.xy : f.yy)[first],
                                                      {y[low], y[high]},
                                                      rate + lambda_hv * n_points + first);
            }
          });

      flow.unknowns = modes;
      flow.rate = rate;
      if (!flow.wants_mass_flux)
        return;
      side_mass = mass;
      flow.mass_flux = {
          {modes + lambda_hu * n_points, modes + lambda_hv * n_points}, {}, side_mass.data()};
    }

    CellSpeeds speeds(const CellBatch &, const Pack *modes,
                      const Pack &over_mean_lambda) const override
    {
      return speeds_of_mean({line.mean_of_square(modes),
                             {line.mean_of_square(modes + lambda_hu * n_points),
                              line.mean_of_square(modes + lambda_hv * n_points)}},
                            over_mean_lambda);
    }

  private:
    static constexpr std::size_t n = K + 1, n_points = n * n;
    static constexpr CellGeometry at{n, SpaceKind::gauss};
    static constexpr std::size_t mode_bytes = sizeof(Pack) * n_flow_components * n_points,
                                 trace_bytes = sizeof(Pack) * n_sides * n * numbers_per_point;

    using Nodes = std::array<Pack, n_points>;
    using Sides = std::array<Pack, n_sides * n>;

    /// That of VolumeFlux, without the pressure.
    struct MomentumFlux
    {
      Nodes xx, xy, yy;
    };

    /// Over the datum.
    static Nodes surface_of(const CellBatch &batch, const Pack *mass)
    {
      Nodes surface;
#pragma GCC unroll 4
      for (std::size_t q = 0; q < n_points; ++q)
        surface[q] = depth_of(mass[q] - batch.geometry[at.still_mass + q],
                              batch.geometry[at.over_lambda + q]);
      return surface;
    }

    /// Interpolates along the lines of nodes to the sides' points, in the order of the traces.
    void to_sides(const Pack *values, Sides &sides) const
    {
      unrolled<2>(
          [&](const auto d)
          {
            constexpr unsigned int stride = d == 0 ? 1 : n;
#pragma GCC unroll 1
            for (std::size_t k = 0; k < n; ++k)
            {
              auto [low, high] = line.template ends<stride>(values + (d == 0 ? k * n : k));
              sides[point_of_line(side_at_end(d, 0), k, n)] = low;
              sides[point_of_line(side_at_end(d, 1), k, n)] = high;
            }
          });
    }

    /// Finds the flux of momentum, and starts its rate with the pressure and the sources.
    void take_nodes(const CellBatch &batch, const Pack *modes, MomentumFlux &f, Pack *rate) const
    {
      const Pack *const g = batch.geometry;
      Nodes surface = surface_of(batch, modes), slope_y;
      for (std::size_t qx = 0; qx < n; ++qx)
      {
        prefetch_part<mode_bytes, n>(batch.ahead.in, qx);
        line.template slope<n>(&surface[qx], &slope_y[qx]);
      }

      const Pack half_width = g[at.half_width];
      for (std::size_t qy = 0; qy < n; ++qy)
      {
        std::array<Pack, n> slope_x;
        line.template slope<1>(&surface[qy * n], slope_x.data());
        const Pack Y = g[at.Y + qy], row_spin = g[at.spin] + g[at.spin_y] * Y;
        for (std::size_t qx = 0, q = qy * n; qx < n; ++qx, ++q)
        {
          prefetch_part<sizeof(Pack) * at.size, n_points>(batch.ahead.geometry, q);
          Metric<Pack> metric(g[at.X + qx], Y, g[at.over_rho + q]);
          Fluid<Pack> fluid(
              {modes[q], {modes[lambda_hu * n_points + q], modes[lambda_hv * n_points + q]}},
              g[at.over_lambda + q]);
          f.xx[q] = fluid.transport.x * fluid.velocity.x;
          f.xy[q] = fluid.transport.x * fluid.velocity.y;
          f.yy[q] = fluid.transport.y * fluid.velocity.y;

          ChartVector<Pack> source =
              geometric_source(fluid, row_spin + g[at.spin_x] * metric.X, metric, half_width);
          ChartVector<Pack> push =
              surface_source({slope_x[qx], slope_y[q]}, metric, gravity * fluid.h);

          rate[lambda_hu * n_points + q] = source.x + push.x;
          rate[lambda_hv * n_points + q] = source.y + push.y;
        }
      }
    }

    NodeLine<n> line;
    Pack gravity;
    Sides side_mass;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
