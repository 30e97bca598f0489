// The modal kernel. It goes from modes to the nodes, takes physics/equations.h there, and goes back
// by the weak form of doc/method/scheme.md.
// Local structs are not const, since GCC would then write them to the stack.
#pragma once

#include "base/streams.h"
#include "loop/kernels/flow_kernel.h"
#include "loop/kernels/modal_transforms.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  template <unsigned int K, SpaceKind kind>
  class ModalKernel final : public FlowKernel
  {
  public:
    ModalKernel(const Basis &basis, const double gravity, const bool balanced, const double datum)
        : transforms(basis), gravity(gravity), flat_bottom(-datum), lift(0.5 / basis.weights[0])
    {
      AssertDimension(basis.n_nodes, n_nodes);
      AssertDimension(basis.n_modes, n_modes);
      for (unsigned int q = 0; q < n_points; ++q)
        mean_weights[q] = balanced ? basis.weights[q % n_nodes] * basis.weights[q / n_nodes] : 0;
    }

    [[gnu::flatten]] void write_traces(const CellBatch &given,
                                       const Pack *__restrict modes) const override
    {
      CellBatch batch = given;
      Unknowns U;
      Nodes excess;
      if constexpr (departs)
        evaluate_excess<true>(batch, modes, excess);
      for (unsigned int c = departs ? 1 : 0; c < n_flow_components; ++c)
        transforms.template evaluate<true>(modes + c * n_modes, &U[c * n_points]);

      each_side_node<n_nodes>(
          batch, at,
          [&](const unsigned int point, const unsigned int q, const SideFrame<Pack> &frame)
          {
            prefetch_part<trace_bytes, n_side_points>(batch.ahead.traces, point);
            if constexpr (departs)
              U[q] = batch.geometry[at.still_mass + q] + excess[q];
            Conserved<Pack> here = conserved_at(U.data(), q);
            auto [normal, tangential] = frame.to_side(velocity_of(here));
            const Pack over_lambda = batch.geometry[at.over_lambda + q],
                       bottom = batch.bottom != nullptr ? batch.bottom[q].height : flat_bottom,
                       h = departs ? depth_of(excess[q], over_lambda) - bottom
                                   : depth_of(here.mass, over_lambda);
            write_trace(batch.traces + point * numbers_per_point, *batch.offsets,
                        {{h, normal, tangential}, bottom});
          });
    }

    void start_rate(const CellBatch &batch, const Pack *modes, Pack *, FlowAtNodes &flow) override
    {
      find_integrands(batch, modes, integrands);
      flow.unknowns = integrands.unknowns.data();
      flow.over_mass = integrands.over_mass.data();
      flow.rate = integrands.source.data();
      flow.mass_flux = {
          {integrands.mass_x.data(), integrands.mass_y.data()}, {}, integrands.side_mass.data()};
    }

    [[gnu::flatten]] void finish_rate(const CellBatch &given, Pack *__restrict rate) override
    {
      CellBatch batch = given;
      for (unsigned int c = 0; c < n_flow_components; ++c)
        weak_form(batch, integrands, c, &rate[c * n_modes]);
    }

    CellSpeeds speeds(const CellBatch &, const Pack *modes,
                      const Pack &over_mean_lambda) const override
    {
      return speeds_of_mean({modes[0], {modes[lambda_hu * n_modes], modes[lambda_hv * n_modes]}},
                            over_mean_lambda);
    }

  private:
    /// Nodes in a direction, in the cell and on its sides; and modes of a component.
    static constexpr unsigned int n_nodes = K + 2, n_points = n_nodes * n_nodes,
                                  n_side_points = n_sides * n_nodes,
                                  n_modes = row_start(kind, K, K + 1);
    static constexpr CellGeometry at{n_nodes, kind};
    static constexpr std::size_t mode_bytes = sizeof(Pack) * n_flow_components * n_modes,
                                 trace_bytes = sizeof(Pack) * n_side_points * numbers_per_point;

    /// Whether the surface is found from the excess of Lambda h over CellGeometry::still_mass.
    /// Found from the depth, it would carry rounding errors that set a lake turning.
    static constexpr bool departs = is_single<Pack>;

    using Nodes = std::array<Pack, n_points>;
    using Unknowns = std::array<Pack, std::size_t{n_flow_components} * n_points>;

    struct Integrands
    {
      Unknowns unknowns;

      /// The members of VolumeFlux.
      Nodes mass_x, mass_y, xx, xy, yy;

      /// Times half the cell's width.
      Unknowns source;

      Nodes pressure, excess, over_mass;

      /// As MassFlux::sides.
      std::array<Pack, n_side_points> side_mass;
    };

    static Conserved<Pack> conserved_at(const Pack *U, const unsigned int q)
    {
      return {U[q], {U[lambda_hu * n_points + q], U[lambda_hv * n_points + q]}};
    }

    [[gnu::noinline, gnu::flatten]] void find_integrands(const CellBatch &given,
                                                         const Pack *__restrict modes,
                                                         Integrands &__restrict f) const
    {
      CellBatch batch = given;
      Pack *const U = f.unknowns.data();
      if constexpr (departs)
      {
        evaluate_excess<false>(batch, modes, f.excess);
        for (unsigned int q = 0; q < n_points; ++q)
          U[q] = batch.geometry[at.still_mass + q] + f.excess[q];
      }
      for (unsigned int c = departs ? 1 : 0; c < n_flow_components; ++c)
        transforms.evaluate(modes + c * n_modes, U + c * n_points);
      if (batch.bottom != nullptr)
        cell_terms<true>(batch, U, f);
      else
        cell_terms<false>(batch, U, f);
      add_side_fluxes(batch, f);
    }

    template <bool sides_only>
    void evaluate_excess(const CellBatch &batch, const Pack *mass, Nodes &excess) const
    {
      std::array<Pack, n_modes> modes;
#pragma GCC unroll 100
      for (unsigned int m = 0; m < n_modes; ++m)
        modes[m] = mass[m] - batch.geometry[at.still_modes + m];
      transforms.template evaluate<sides_only>(modes.data(), excess.data());
    }

    /// Over the datum.
    template <bool with_bottom>
    static Pack surface_at(const CellBatch &batch, const Pack *mass, const Integrands &f,
                           const unsigned int q)
    {
      const Pack h = depth_of(departs ? f.excess[q] : mass[q], batch.geometry[at.over_lambda + q]);
      return with_bottom && !departs ? h + batch.bottom[q].height : h;
    }

    /// H of cell_pressure(). It is zero in the published form, which makes eta the depth.
    template <bool with_bottom>
    Pack mean_surface_of(const CellBatch &batch, const Pack *mass, const Integrands &f) const
    {
      Pack sum = 0.;
      for (unsigned int first = 0; first < n_points; first += n_nodes)
      {
        Pack row = 0.; // the rows' sums do not wait for each other
        for (unsigned int q = first; q < first + n_nodes; ++q)
          row += mean_weights[q] * surface_at<with_bottom>(batch, mass, f, q);
        sum += row;
      }
      return sum;
    }

    /// The fluxes and sources at every node.
    template <bool with_bottom>
    void cell_terms(const CellBatch &batch, const Pack *U, Integrands &f) const
    {
      const Pack *const g = batch.geometry;
      const Pack mean_surface = mean_surface_of<with_bottom>(batch, U, f);
      const Pack half_width = g[at.half_width];
      for (unsigned int qy = 0; qy < n_nodes; ++qy)
      {
        const Pack Y = g[at.Y + qy], row_spin = g[at.spin] + g[at.spin_y] * Y;
        const auto at_node = [&](const unsigned int qx)
        {
          const unsigned int q = qy * n_nodes + qx;
          prefetch_part<sizeof(Pack) * at.size, n_points>(batch.ahead.geometry, q);
          if constexpr (with_bottom)
            prefetch_part<sizeof(Bottom<Pack>) * n_points, n_points>(batch.ahead.bottom, q);

          Metric<Pack> metric(g[at.X + qx], Y, g[at.over_rho + q]);
          Conserved<Pack> here = conserved_at(U, q);
          const Pack over_mass = 1. / here.mass; // the compiler shares it with the velocity
          Fluid<Pack> fluid(here, metric, g[at.over_lambda + q]);
          const Pack eta = surface_at<with_bottom>(batch, U, f, q) - mean_surface;
          const Pack p = cell_pressure(fluid.h, eta, gravity);
          VolumeFlux<Pack> flux = volume_flux(fluid, p, metric);
          f.over_mass[q] = over_mass;
          f.pressure[q] = p;
          f.mass_x[q] = flux.mass.x;
          f.mass_y[q] = flux.mass.y;
          f.xx[q] = flux.xx;
          f.xy[q] = flux.xy;
          f.yy[q] = flux.yy;

          ChartVector<Pack> source =
              geometric_source(fluid, row_spin + g[at.spin_x] * metric.X, metric, half_width);
          if constexpr (with_bottom)
          {
            ChartVector<Pack> push =
                bottom_source(eta, batch.bottom[q].slope, metric, gravity, half_width);
            source = {source.x + push.x, source.y + push.y};
          }
          f.source[q] = 0.;
          f.source[lambda_hu * n_points + q] = source.x;
          f.source[lambda_hv * n_points + q] = source.y;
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

    /// A side's points are nodes of the cell, so its integral is a source at those nodes.
    void add_side_fluxes(const CellBatch &batch, Integrands &f) const
    {
      each_side_node<n_nodes>(
          batch, at,
          [&](const unsigned int point, const unsigned int q, const SideFrame<Pack> &frame)
          {
            prefetch_part<mode_bytes, n_side_points>(batch.ahead.in, point);
            Flux<Pack> flux = read_flux(batch.traces + point * numbers_per_point, *batch.offsets);
            ChartVector<Pack> momentum =
                frame.to_chart_times_length(flux.normal + f.pressure[q], flux.tangential);
            const Pack mass = frame.length() * flux.mass;
            f.side_mass[point] = mass;
            f.source[q] -= lift * mass;
            f.source[lambda_hu * n_points + q] -= lift * momentum.x;
            f.source[lambda_hv * n_points + q] -= lift * momentum.y;
          });
    }

    /// The weak form of component c, over the mass matrix and times half the cell's width.
    void weak_form(const CellBatch &batch, const Integrands &f, const unsigned int c,
                   Pack *rate) const
    {
      const Nodes &flux_x = c == lambda_h ? f.mass_x : (c == lambda_hu ? f.xx : f.xy),
                  &flux_y = c == lambda_h ? f.mass_y : (c == lambda_hu ? f.xy : f.yy);

      // GCC drops a call that only prefetches, unless it is inlined first.
      constexpr unsigned int n_rows = n_flow_components * n_nodes;
      transforms.weak_form(
          [&](const unsigned int q) { return flux_x[q]; },
          [&](const unsigned int q) { return flux_y[q]; }, &f.source[c * n_points], rate,
          [&](const unsigned int row) __attribute__((always_inline)) {
            prefetch_part<mode_bytes, n_rows>(batch.ahead.start, c * n_nodes + row);
            prefetch_part<mode_bytes, n_rows>(batch.ahead.increment, c * n_nodes + row);
          });
    }

    ModalTransforms<K, kind> transforms;
    Nodes mean_weights;
    Pack gravity, flat_bottom; ///< the latter over the datum

    /// Turns a side's flux into a source at its nodes: 1 over twice their weight.
    Pack lift;

    /// Of the batch whose rate has been started.
    Integrands integrands;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
