// The modal kernel. It goes from modes to the nodes, takes physics/equations.h there, and goes back
// by the weak form of doc/method.md. Both ways are a direction at a time.
// Local structs are not const, since GCC would then write them to the stack.
#pragma once

#include "base/streams.h"
#include "schemes/kernels/cell_kernel.h"
#include "schemes/kernels/legendre_line.h"
#include "solution/components.h"

namespace rkdleg::internal
{
  template <unsigned int K, Space space>
  class CellKernelOf final : public CellKernel
  {
  public:
    CellKernelOf(const Basis &basis, const double gravity, const bool balanced)
        : line(basis), gravity(gravity), lift(0.5 / basis.weights[0])
    {
      AssertDimension(basis.n_nodes, n_nodes);
      AssertDimension(basis.n_modes, n_modes);
      for (unsigned int q = 0; q < n_points; ++q)
        mean_weights[q] = balanced ? basis.weights[q % n_nodes] * basis.weights[q / n_nodes] : 0;
    }

    [[gnu::flatten]] void write_traces(const CellBatch &batch, const Simd *modes) const override
    {
      Unknowns U;
      for (unsigned int c = 0; c < n_flow_components; ++c)
        evaluate<true>(modes + c * n_modes, U[c]);

      each_side_point<n_nodes>(
          batch, at,
          [&](const unsigned int point, const unsigned int q, const SideFrame<Simd> &frame)
          {
            prefetch_part<trace_bytes, n_side_points>(batch.ahead.traces, point);
            Conserved<Simd> here = conserved_at(U, q);
            auto [normal, tangential] = frame.to_side(velocity_of(here));
            write_trace(
                batch.traces + point * numbers_per_point, *batch.offsets,
                {{depth_of(here.mass, batch.geometry[at.over_lambda + q]), normal, tangential},
                 batch.bottom != nullptr ? batch.bottom[q].height : Simd(0.)});
          });
    }

    [[gnu::flatten]] void integrate(const CellBatch &batch, const Simd *modes,
                                    Simd *rate) const override
    {
      Unknowns U;
      for (unsigned int c = 0; c < n_flow_components; ++c)
        evaluate<false>(modes + c * n_modes, U[c]);

      Integrands f;
      if (batch.bottom != nullptr)
        cell_terms<true>(batch, U, f);
      else
        cell_terms<false>(batch, U, f);
      if (batch.acceleration != nullptr)
        add_acceleration(batch, U[lambda_h], f);
      add_side_fluxes(batch, f);

      for (unsigned int c = 0; c < n_flow_components; ++c)
        weak_form(batch, f, c, &rate[c * n_modes]);
    }

    void depths_at_nodes(const CellBatch &batch, const Simd *modes, Simd *depths) const override
    {
      Nodes mass;
      evaluate<false>(modes, mass);
      for (unsigned int q = 0; q < n_points; ++q)
        depths[q] = depth_of(mass[q], batch.geometry[at.over_lambda + q]);
    }

  private:
    /// Nodes in a direction, in the cell and on its sides; and modes of a component.
    static constexpr unsigned int n_nodes = K + 2, n_points = n_nodes * n_nodes,
                                  n_side_points = n_sides * n_nodes,
                                  n_modes = row_start(space, K, K + 1);
    static constexpr CellGeometry at{n_nodes};
    static constexpr std::size_t mode_bytes = sizeof(Simd) * n_flow_components * n_modes,
                                 trace_bytes = sizeof(Simd) * n_side_points * numbers_per_point;

    using Nodes = std::array<Simd, n_points>;
    using Unknowns = std::array<Nodes, n_flow_components>;

    struct Integrands
    {
      /// The members of VolumeFlux.
      Nodes mass_x, mass_y, xx, xy, yy;

      /// Times half the cell's width.
      Unknowns source;

      Nodes pressure;
    };

    static Conserved<Simd> conserved_at(const Unknowns &U, const unsigned int q)
    {
      return {U[lambda_h][q], {U[lambda_hu][q], U[lambda_hv][q]}};
    }

    /// From modes to nodes: along y, and then along x.
    template <bool sides_only>
    void evaluate(const Simd *modes, Nodes &nodal) const
    {
      std::array<std::array<Simd, K + 1>, n_nodes> rows;
      unrolled<K + 1>(
          [&](const auto i)
          {
            line.template evaluate<row_length(space, K, i)>(
                [&](const unsigned int j) { return modes[row_start(space, K, j) + i]; },
                [&](const unsigned int qy, const Simd &value) { rows[qy][i] = value; });
          });
      unrolled<n_nodes>(
          [&](const auto qy)
          {
            constexpr bool ends_only = sides_only && qy > 0 && qy < n_nodes - 1;
            line.template evaluate<K + 1, ends_only>([&](const unsigned int i)
                                                     { return rows[qy][i]; },
                                                     [&](const unsigned int qx, const Simd &value)
                                                     { nodal[qy * n_nodes + qx] = value; });
          });
    }

    /// H of cell_pressure(). It is zero in the published form, which makes eta the depth.
    template <bool with_bottom>
    Simd mean_surface_of(const CellBatch &batch, const Nodes &mass) const
    {
      Simd sum = 0.;
      for (unsigned int first = 0; first < n_points; first += n_nodes)
      {
        Simd row = 0.; // the rows' sums do not wait for each other
        for (unsigned int q = first; q < first + n_nodes; ++q)
        {
          const Simd h = depth_of(mass[q], batch.geometry[at.over_lambda + q]);
          row += mean_weights[q] * (with_bottom ? h + batch.bottom[q].height : h);
        }
        sum += row;
      }
      return sum;
    }

    /// The fluxes and sources at every node.
    template <bool with_bottom>
    void cell_terms(const CellBatch &batch, const Unknowns &U, Integrands &f) const
    {
      const Simd *const g = batch.geometry;
      const Simd mean_surface = mean_surface_of<with_bottom>(batch, U[lambda_h]);
      const Simd half_width = g[at.half_width];
      for (unsigned int qy = 0; qy < n_nodes; ++qy)
      {
        const Simd Y = g[at.Y + qy], row_spin = g[at.spin] + g[at.spin_y] * Y;
        const auto at_node = [&](const unsigned int qx)
        {
          const unsigned int q = qy * n_nodes + qx;
          prefetch_part<sizeof(Simd) * at.size, n_points>(batch.ahead.geometry, q);
          if constexpr (with_bottom)
            prefetch_part<sizeof(Bottom<Simd>) * n_points, n_points>(batch.ahead.bottom, q);

          Metric<Simd> metric(g[at.X + qx], Y, g[at.over_rho + q]);
          Fluid<Simd> fluid(conserved_at(U, q), metric, g[at.over_lambda + q]);
          const Simd eta =
              (with_bottom ? fluid.h + batch.bottom[q].height : fluid.h) - mean_surface;
          const Simd p = cell_pressure(fluid.h, eta, gravity);
          VolumeFlux<Simd> flux = volume_flux(fluid, p, metric);
          f.pressure[q] = p;
          f.mass_x[q] = flux.mass.x;
          f.mass_y[q] = flux.mass.y;
          f.xx[q] = flux.xx;
          f.xy[q] = flux.xy;
          f.yy[q] = flux.yy;

          ChartVector<Simd> source =
              geometric_source(fluid, row_spin + g[at.spin_x] * metric.X, metric, half_width);
          if constexpr (with_bottom)
          {
            ChartVector<Simd> push =
                bottom_source(eta, batch.bottom[q].slope, metric, gravity, half_width);
            source = {source.x + push.x, source.y + push.y};
          }
          f.source[lambda_h][q] = 0.;
          f.source[lambda_hu][q] = source.x;
          f.source[lambda_hv][q] = source.y;
        };

        // Left to unroll this loop, GCC loses time at degree 1, and gains it at degree 3.
        if constexpr (K == 1)
#pragma GCC unroll 1
          for (unsigned int qx = 0; qx < n_nodes; ++qx)
            at_node(qx);
        else
          for (unsigned int qx = 0; qx < n_nodes; ++qx)
            at_node(qx);
      }
    }

    void add_acceleration(const CellBatch &batch, const Nodes &mass, Integrands &f) const
    {
      const Simd *const g = batch.geometry;
      const Simd half_width = g[at.half_width];
      for (unsigned int q = 0; q < n_points; ++q)
      {
        Metric<Simd> metric(g[at.X + q % n_nodes], g[at.Y + q / n_nodes], g[at.over_rho + q]);
        ChartVector<Simd> source = acceleration_source(depth_of(mass[q], g[at.over_lambda + q]),
                                                       batch.acceleration[q], metric);
        f.source[lambda_hu][q] += half_width * source.x;
        f.source[lambda_hv][q] += half_width * source.y;
      }
    }

    /// A side's points are nodes of the cell, so its integral is a source at those nodes.
    void add_side_fluxes(const CellBatch &batch, Integrands &f) const
    {
      each_side_point<n_nodes>(
          batch, at,
          [&](const unsigned int point, const unsigned int q, const SideFrame<Simd> &frame)
          {
            prefetch_part<mode_bytes, n_side_points>(batch.ahead.in, point);
            Flux<Simd> flux = read_flux(batch.traces + point * numbers_per_point, *batch.offsets);
            ChartVector<Simd> momentum =
                frame.to_chart_times_length(flux.normal + f.pressure[q], flux.tangential);
            f.source[lambda_h][q] -= lift * (frame.length() * flux.mass);
            f.source[lambda_hu][q] -= lift * momentum.x;
            f.source[lambda_hv][q] -= lift * momentum.y;
          });
    }

    /// The weak form of component c, over the mass matrix and times half the cell's width.
    void weak_form(const CellBatch &batch, const Integrands &f, const unsigned int c,
                   Simd *rate) const
    {
      const Nodes &flux_x = c == lambda_h ? f.mass_x : (c == lambda_hu ? f.xx : f.xy),
                  &flux_y = c == lambda_h ? f.mass_y : (c == lambda_hu ? f.xy : f.yy),
                  &source = f.source[c];

      // Along x. `plain` is still to be tested with the polynomials in y, and `sloped` with their
      // derivatives.
      std::array<std::array<Simd, n_nodes>, K + 1> plain, sloped;
      for (unsigned int qy = 0; qy < n_nodes; ++qy)
      {
        constexpr unsigned int n_rows = n_flow_components * n_nodes;
        prefetch_part<mode_bytes, n_rows>(batch.ahead.start, c * n_nodes + qy);
        prefetch_part<mode_bytes, n_rows>(batch.ahead.increment, c * n_nodes + qy);
        const auto x = line.fold([&](const unsigned int qx) { return flux_x[qy * n_nodes + qx]; });
        const auto s = line.fold([&](const unsigned int qx) { return source[qy * n_nodes + qx]; });
        unrolled<K + 1>([&](const auto i)
                        { plain[i][qy] = line.add_slope_moment(line.moment(i, s), i, x); });
        const auto y = line.fold([&](const unsigned int qx) { return flux_y[qy * n_nodes + qx]; });
        unrolled<row_length(space, K, 1)>([&](const auto i) { sloped[i][qy] = line.moment(i, y); });
      }

      // Along y, for the modes that the space has.
      unrolled<K + 1>(
          [&](const auto i)
          {
            const auto a = line.fold([&](const unsigned int qy) { return plain[i][qy]; });
            rate[i] = line.moment(0, a);
            if constexpr (row_length(space, K, i) > 1)
            {
              const auto b = line.fold([&](const unsigned int qy) { return sloped[i][qy]; });
              unrolled<row_length(space, K, i) - 1>(
                  [&](const auto j) {
                    rate[row_start(space, K, j + 1) + i] =
                        line.add_slope_moment(line.moment(j + 1, a), j + 1, b);
                  });
            }
          });
    }

    LegendreLine<K> line;
    Nodes mean_weights;
    Simd gravity;

    /// Turns a side's flux into a source at its nodes: 1 over twice their weight.
    Simd lift;
  };

  template <unsigned int degree>
  std::unique_ptr<CellKernel> make_cell_kernel(const Basis &basis, const double gravity,
                                               const bool balanced)
  {
    if (basis.space == Space::P)
      return std::make_unique<CellKernelOf<degree, Space::P>>(basis, gravity, balanced);
    return std::make_unique<CellKernelOf<degree, Space::Q>>(basis, gravity, balanced);
  }
} // namespace rkdleg::internal
