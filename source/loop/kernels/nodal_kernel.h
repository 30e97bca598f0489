// The nodal kernel: collocation on Gauss-Lobatto points, in the split form of doc/method/nodal.md.
// Local structs are not const, since GCC would then write them to the stack.
#pragma once

#include "base/streams.h"
#include "loop/kernels/flow_kernel.h"
#include "loop/kernels/subcell_volumes.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  template <unsigned int K>
  class NodalKernel final : public FlowKernel
  {
  public:
    NodalKernel(const Basis &basis, const double gravity, const double dry_depth,
                const bool has_friction)
        : subcells(basis, gravity, dry_depth, has_friction), gravity(gravity),
          lift(0.5 / basis.weights[0])
    {
      AssertDimension(basis.n_nodes, n);
      for (unsigned int k = 0; k < n_points; ++k)
        derivative[k / n][k % n] = basis.differentiation[k] / 2;
    }

    [[gnu::flatten]] void write_traces(const CellBatch &given,
                                       const Pack *__restrict modes) const override
    {
      CellBatch batch = given;
      std::array<ChartVector<Pack>, n_points> velocities; // a corner serves two sides
      for (unsigned int q = 0; q < n_points; ++q)
        if (is_on_a_side(q, n))
          velocities[q] = wet_velocity_of(conserved_at(modes, q));

      const Pack sign = batch.blending == nullptr ? Pack(1.) : batch.blending->trace_sign();
      each_side_node<n>(
          batch, at,
          [&](const unsigned int point, const unsigned int q, const SideFrame<Pack> &frame)
          {
            prefetch_part<trace_bytes, n_side_points>(batch.ahead.traces, point);
            auto [normal, tangential] = frame.to_side(velocities[q]);
            write_trace(batch.traces + point * numbers_per_point, *batch.offsets,
                        {{sign * depth_at(batch, modes, q), normal, tangential},
                         surface_at(batch, modes, q)});
          });
    }

    // Each part is compiled once, so that a cell's rounding does not depend on its batch.
    void start_rate(const CellBatch &batch, const Pack *modes, Pack *rate,
                    FlowAtNodes &flow) override
    {
      const Blending::Kind kind =
          batch.blending == nullptr ? Blending::smooth : batch.blending->kind;
      NodalFluid<n> fluid;
      VolumeTerms<n> terms;
      if (kind == Blending::dry)
        std::fill_n(rate, n_flow_components * n_points, Pack(0.));
      else
      {
        take_nodes(batch, modes, fluid, rate);
        if (kind == Blending::shore)
          subcells.integrate(batch, fluid, terms);
        else
          split_form(batch, fluid, terms);
        if (kind == Blending::mixed)
          subcells.blend_into(batch, fluid, flow.wants_mass_flux, terms);
        add_volume_terms(batch, terms, rate);
      }
      add_side_fluxes(batch, rate, side_mass.data());
      flow.unknowns = modes;
      flow.rate = rate;
      if (flow.wants_mass_flux)
        flow.mass_flux = blended_mass_flux(batch, kind, fluid, terms);
    }

    CellSpeeds speeds(const CellBatch &batch, const Pack *modes, const Pack &) const override
    {
      Pack deepest = 0., least = 0., u = 0., v = 0., sum = 0.;
      for (unsigned int q = 0; q < n_points; ++q)
      {
        Conserved<Pack> U = conserved_at(modes, q);
        ChartVector<Pack> velocity = wet_velocity_of(U);
        deepest = std::max(deepest, depth_at(batch, modes, q));
        least = std::min(least, U.mass);
        u = std::max(u, std::abs(velocity.x));
        v = std::max(v, std::abs(velocity.y));
        sum += U.mass + U.momentum.x + U.momentum.y;
      }

      // The extremes may have dropped a NaN. The sum brings it back, as does a negative depth.
      return {{u, v}, deepest + 0. * sum + std::sqrt(least)};
    }

  private:
    static constexpr unsigned int n = K + 1, n_points = n * n, n_side_points = n_sides * n;
    static constexpr CellGeometry at{n, SpaceKind::nodal};
    static constexpr std::size_t mode_bytes = sizeof(Pack) * n_flow_components * n_points,
                                 trace_bytes = sizeof(Pack) * n_side_points * numbers_per_point;

    static Conserved<Pack> conserved_at(const Pack *modes, const unsigned int q)
    {
      return {modes[q], {modes[lambda_hu * n_points + q], modes[lambda_hv * n_points + q]}};
    }

    static Pack depth_at(const CellBatch &batch, const Pack *modes, const unsigned int q)
    {
      return depth_of(modes[q], batch.geometry[at.over_lambda + q]);
    }

    /// Over the datum.
    static Pack surface_at(const CellBatch &batch, const Pack *modes, const unsigned int q)
    {
      const Pack *const g = batch.geometry;
      if constexpr (is_single<Pack>)
        return depth_of((modes[q] - g[at.still_mass + q]) +
                            (batch.residues[q] - g[at.still_residues + q]),
                        g[at.over_lambda + q]);
      else
        return depth_at(batch, modes, q) + g[at.heights + q];
    }

    /// Fills `fluid`, and starts the momentum's rate with the sources.
    [[gnu::noinline, gnu::flatten]] void take_nodes(const CellBatch &batch, const Pack *modes,
                                                    NodalFluid<n> &fluid, Pack *rate) const
    {
      const Pack *const g = batch.geometry;

      const Pack half_width = g[at.half_width];
      for (unsigned int qy = 0; qy < n; ++qy)
      {
        const Pack Y = g[at.Y + qy], row_spin = g[at.spin] + g[at.spin_y] * Y;
        for (unsigned int qx = 0, q = qy * n; qx < n; ++qx, ++q)
        {
          prefetch_part<sizeof(Pack) * at.size, n_points>(batch.ahead.geometry, q);
          Metric<Pack> metric(g[at.X + qx], Y, g[at.over_rho + q]);
          Fluid<Pack> here(depth_at(batch, modes, q), wet_velocity_of(conserved_at(modes, q)),
                           metric);
          fluid.h[q] = here.h;
          fluid.surface[q] = surface_at(batch, modes, q);
          fluid.velocity[0][q] = here.velocity.x;
          fluid.velocity[1][q] = here.velocity.y;
          fluid.transport[0][q] = here.transport.x;
          fluid.transport[1][q] = here.transport.y;

          ChartVector<Pack> source =
              geometric_source(here, row_spin + g[at.spin_x] * metric.X, metric, half_width);

          rate[lambda_hu * n_points + q] = source.x;
          rate[lambda_hv * n_points + q] = source.y;
        }
      }
    }

    /// Each pair of nodes on a line exchanges one symmetric flux. The diagonal of the derivative
    /// cancels the cell's own flux through its sides, so neither appears.
    [[gnu::noinline, gnu::flatten]] void
    split_form(const CellBatch &batch, const NodalFluid<n> &fluid, VolumeTerms<n> &terms) const
    {
      unrolled<2>(
          [&](const auto d)
          {
            for (unsigned int line = 0; line < n; ++line)
            {
              prefetch_part<mode_bytes, 2 * n>(batch.ahead.start, d * n + line);
              prefetch_part<mode_bytes, 2 * n>(batch.ahead.increment, d * n + line);
              const auto node = [&](const unsigned int k) { return node_on_line<n>(d, line, k); };

              // Sums the derivative times pair(i, m) over m. `odd` is whether the pair's value
              // changes its sign with its order.
              const auto differences = [&](const auto odd, const auto &pair, const auto &take)
              {
                std::array<Pack, n> sums;
                each_pair(
                    [&](const auto i, const auto m)
                    {
                      const Pack value = pair(node(i), node(m)), to_i = derivative[i][m] * value,
                                 to_m = derivative[m][i] * (odd ? -value : value);
                      sums[i] = i == 0 && m == 1 ? to_i : sums[i] + to_i;
                      sums[m] = i == 0 ? to_m : sums[m] + to_m;
                    });
                unrolled<n>([&](const auto k) { take(node(k), sums[k]); });
              };
              const auto &f = fluid.transport[d];
              const auto leaves = [&](auto &term, const double factor)
              {
                return [&term, factor](const unsigned int q, const Pack &sum)
                { term[q] = decltype(d)::value == 0 ? -factor * sum : term[q] - factor * sum; };
              };

              differences(
                  std::false_type(),
                  [&](const unsigned int p, const unsigned int q) { return f[p] + f[q]; },
                  leaves(terms.mass, 1));
              for (unsigned int c = 0; c < 2; ++c)
                differences(
                    std::false_type(),
                    [&](const unsigned int p, const unsigned int q)
                    { return (f[p] + f[q]) * (fluid.velocity[c][p] + fluid.velocity[c][q]); },
                    leaves(terms.momentum[c], 0.5));
              differences(
                  std::true_type(),
                  [&](const unsigned int p, const unsigned int q)
                  { return fluid.surface[q] - fluid.surface[p]; },
                  [&](const unsigned int q, const Pack &slope)
                  { terms.load[d][q] = fluid.h[q] * slope; });
            }
          });
    }

    /// Calls visit(i, m) for i < m < n, as compile-time constants.
    template <typename Visit>
    static void each_pair(const Visit &visit)
    {
      unrolled<n - 1>(
          [&](const auto i)
          {
            constexpr unsigned int first = decltype(i)::value + 1;
            unrolled<n - first>(
                [&](const auto k)
                { visit(i, std::integral_constant<unsigned int, first + decltype(k)::value>()); });
          });
    }

    [[gnu::noinline, gnu::flatten]] void
    add_volume_terms(const CellBatch &batch, const VolumeTerms<n> &terms, Pack *rate) const
    {
      const Pack *const g = batch.geometry;
      for (unsigned int qy = 0; qy < n; ++qy)
        for (unsigned int qx = 0, q = qy * n; qx < n; ++qx, ++q)
        {
          Metric<Pack> metric(g[at.X + qx], g[at.Y + qy], g[at.over_rho + q]);
          ChartVector<Pack> push =
              surface_source({terms.load[0][q], terms.load[1][q]}, metric, gravity);
          rate[q] = terms.mass[q];
          rate[lambda_hu * n_points + q] += terms.momentum[0][q] + push.x;
          rate[lambda_hv * n_points + q] += terms.momentum[1][q] + push.y;
        }
    }

    /// The faces have taken the cell's own pressure out of their fluxes, as the split form needs.
    [[gnu::noinline, gnu::flatten]] void add_side_fluxes(const CellBatch &batch, Pack *rate,
                                                         Pack *side_mass) const
    {
      each_side_node<n>(
          batch, at,
          [&](const unsigned int point, const unsigned int q, const SideFrame<Pack> &frame)
          {
            prefetch_part<mode_bytes, n_side_points>(batch.ahead.in, point);
            Flux<Pack> flux = read_flux(batch.traces + point * numbers_per_point, *batch.offsets);
            ChartVector<Pack> momentum = frame.to_chart_times_length(flux.normal, flux.tangential);
            const Pack mass = frame.length() * flux.mass;
            side_mass[point] = mass;
            rate[q] -= lift * mass;
            rate[lambda_hu * n_points + q] -= lift * momentum.x;
            rate[lambda_hv * n_points + q] -= lift * momentum.y;
          });
    }

    /// The fluxes of the split form and of the subcells, each times its share.
    [[gnu::noinline]] MassFlux blended_mass_flux(const CellBatch &batch, const Blending::Kind kind,
                                                 const NodalFluid<n> &fluid,
                                                 const VolumeTerms<n> &terms)
    {
      const bool has_subcells = kind == Blending::mixed || kind == Blending::shore;
      const Pack share = has_subcells ? batch.blending->share : Pack(0.);
      MassFlux flux;
      flux.sides = side_mass.data();
      for (unsigned int d = 0; d < 2; ++d)
      {
        for (unsigned int q = 0; q < n_points; ++q)
        {
          transport[d][q] = kind == Blending::dry ? Pack(0.) : (1. - share) * fluid.transport[d][q];
          if (has_subcells)
            subcell_flux[d][q] = share * terms.subcell_flux[d][q];
        }
        flux.transport[d] = transport[d].data();
        flux.subcells[d] = has_subcells ? subcell_flux[d].data() : nullptr;
      }
      return flux;
    }

    SubcellVolumes<n> subcells;

    /// On [-1, 1].
    std::array<std::array<Pack, n>, n> derivative;
    Pack gravity;

    /// Turns a side's flux into a source at its nodes: 1 over twice their weight.
    Pack lift;

    /// What FlowAtNodes::mass_flux points to.
    std::array<std::array<Pack, n_points>, 2> transport, subcell_flux;
    std::array<Pack, n_side_points> side_mass;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
