// Finite volumes on the subcells of a batch of nodal cells. They take the same masses and the same
// fluxes on the cell's sides as the split form, so any blend of the two keeps the mass and the
// rest.
#pragma once

#include "loop/kernels/cell_batch.h"
#include "physics/shore.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The state at the nodes.
  template <unsigned int n>
  struct NodalFluid
  {
    using Nodes = std::array<Pack, std::size_t{n} * n>;

    Nodes h, surface;

    /// The contravariant velocity and transport, each along x and along y.
    std::array<Nodes, 2> velocity, transport;
  };

  /// What the inside of the cells adds to the rate, in the units of FlowAtNodes::rate.
  template <unsigned int n>
  struct VolumeTerms
  {
    using Nodes = typename NodalFluid<n>::Nodes;

    Nodes mass;
    std::array<Nodes, 2> momentum;

    /// The depth times the slope of the surface, along x and y. The metric makes a force of it.
    std::array<Nodes, 2> load;

    /// As MassFlux::subcells, before their share is taken. Only the subcells set it.
    std::array<Nodes, 2> subcell_flux;
  };

  /// The node that is `k`-th on a line of nodes along a direction.
  template <unsigned int n>
  constexpr unsigned int node_on_line(const unsigned int direction, const unsigned int line,
                                      const unsigned int k)
  {
    return direction == 0 ? line * n + k : k * n + line;
  }

  template <unsigned int n>
  class SubcellVolumes
  {
  public:
    SubcellVolumes(const Basis &basis, const double gravity, const double dry_depth,
                   const bool has_friction)
        : gravity(gravity), dry_depth(dry_depth), has_friction(has_friction)
    {
      double edge = 0;
      for (unsigned int k = 0; k < n; ++k)
      {
        to_left[k] = edge - basis.nodes[k];
        edge += basis.weights[k];
        to_right[k] = edge - basis.nodes[k];
        over_width[k] = 0.5 / basis.weights[k];
        over_gap[k] = k + 1 < n ? 1 / (basis.nodes[k + 1] - basis.nodes[k]) : 0;
        shares_of_gap[k] = to_right[k] * over_gap[k];
      }
    }

    [[gnu::noinline, gnu::flatten]] void
    integrate(const CellBatch &batch, const NodalFluid<n> &fluid, VolumeTerms<n> &terms) const
    {
      for (auto *const term : {&terms.mass, &terms.momentum[0], &terms.momentum[1]})
        term->fill(0.);
      along<0>(batch, fluid, terms);
      along<1>(batch, fluid, terms);
    }

    /// Gives the subcells their share of the split form's terms.
    [[gnu::noinline]] void blend_into(const CellBatch &batch, const NodalFluid<n> &fluid,
                                      const bool wants_mass_flux, VolumeTerms<n> &terms) const
    {
      VolumeTerms<n> own;
      integrate(batch, fluid, own);
      const Pack share = batch.blending->share;
      const auto blend = [&](auto &high_order, const auto &low_order)
      {
        // A share of 1 leaves no trace of the other, which could make a dry node negative.
        for (unsigned int q = 0; q < n * n; ++q)
          high_order[q] =
              if_less(share, Pack(1.), high_order[q] + share * (low_order[q] - high_order[q]),
                      low_order[q]);
      };
      blend(terms.mass, own.mass);
      for (unsigned int d = 0; d < 2; ++d)
      {
        blend(terms.momentum[d], own.momentum[d]);
        blend(terms.load[d], own.load[d]);
      }
      if (wants_mass_flux)
        terms.subcell_flux = own.subcell_flux;
    }

  private:
    static constexpr CellGeometry at{n, SpaceKind::nodal};

    /// The depth, the surface and the two velocities; or their slopes.
    using Values = std::array<Pack, 4>;

    static Values values_at(const NodalFluid<n> &fluid, const unsigned int q)
    {
      return {fluid.h[q], fluid.surface[q], fluid.velocity[0][q], fluid.velocity[1][q]};
    }

    /// Minmod slopes about an inner node k. Slopes in a film on a steep beach would drive it far
    /// too fast, so a subcell stays flat unless the water is deep beside the steps of the bottom.
    Values slopes_of(const Values &before, const Values &own, const Values &after,
                     const unsigned int k) const
    {
      const Pack zero = 0., bottom = own[1] - own[0];
      const Pack step = std::max(std::abs(before[1] - before[0] - bottom),
                                 std::abs(after[1] - after[0] - bottom)),
                 least = std::min(own[0], std::min(before[0], after[0])),
                 needed = std::max(Pack(dry_depth), 0.25 * step);
      Values slopes;
      for (unsigned int c = 0; c < slopes.size(); ++c)
      {
        const Pack a = (own[c] - before[c]) * over_gap[k - 1],
                   b = (after[c] - own[c]) * over_gap[k];
        slopes[c] =
            if_less(needed, least, std::max(std::min(a, b), std::min(std::max(a, b), zero)), zero);
      }
      return slopes;
    }

    static Values shifted(Values values, const Values &slopes, const double distance)
    {
      for (unsigned int c = 0; c < values.size(); ++c)
        values[c] += distance * slopes[c];
      return values;
    }

    /// Gives a share of the edge after node k to a flux for low waves. HLL over the higher bottom
    /// would damp them, and carry them through the lesser depth only. This flux keeps their energy:
    /// each node feels the slope to its wet neighbours, and the transport is the transpose of that.
    template <unsigned int d>
    void add_calm_flux(const NodalFluid<n> &fluid, const unsigned int line, const unsigned int k,
                       const Pack &share, VolumeTerms<n> &terms) const
    {
      const auto node = [&](const unsigned int i) { return node_on_line<n>(d, line, i); };
      const unsigned int p = node(k), q = node(k + 1);

      // A subcell beside dry land takes the slope of its one wet side all over.
      const auto to_land = [&](const unsigned int beyond, const double length)
      { return if_less(Pack(dry_depth), fluid.h[node(beyond)], Pack(0.), Pack(length)); };
      const Pack scale = share * over_gap[k],
                 of_p = scale *
                        (k > 0 ? to_right[k] + to_land(k - 1, -to_left[k]) : Pack(to_right[k])),
                 of_q = scale * (k + 2 < n ? to_land(k + 2, to_right[k + 1]) - to_left[k + 1]
                                           : Pack(-to_left[k + 1])),
                 step = fluid.surface[q] - fluid.surface[p],
                 mass = of_p * fluid.transport[d][p] + of_q * fluid.transport[d][q];
      terms.load[d][p] += over_width[k] * of_p * fluid.h[p] * step;
      terms.load[d][q] += over_width[k + 1] * of_q * fluid.h[q] * step;

      terms.subcell_flux[d][p] += mass;
      terms.mass[p] -= over_width[k] * mass;
      terms.mass[q] += over_width[k + 1] * mass;
      for (unsigned int c = 0; c < 2; ++c)
      {
        const Pack momentum =
            mass * if_less(mass, Pack(0.), fluid.velocity[c][q], fluid.velocity[c][p]);
        terms.momentum[c][p] -= over_width[k] * momentum;
        terms.momentum[c][q] += over_width[k + 1] * momentum;
      }
    }

    template <unsigned int d>
    void along(const CellBatch &batch, const NodalFluid<n> &fluid, VolumeTerms<n> &terms) const
    {
      // The metric at the subcells' edges is interpolated, which is as accurate as they are.
      const Pack *const g = batch.geometry, *const own_axis = g + (d == 0 ? at.X : at.Y),
                        *const other_axis = g + (d == 0 ? at.Y : at.X);
      const auto at_edge = [&](const Pack &before, const Pack &after, const unsigned int k)
      { return before + shares_of_gap[k] * (after - before); };
      std::array<Pack, n - 1> edges, secants;
      for (unsigned int k = 0; k + 1 < n; ++k)
      {
        edges[k] = at_edge(own_axis[k], own_axis[k + 1], k);
        secants[k] = std::sqrt(1. + square(edges[k]));
      }

      // A bore needs the damping of HLL, so only shore cells have calm edges.
      const Pack is_shore = if_less(batch.blending->share, Pack(1.), Pack(0.), Pack(1.));
      for (unsigned int line = 0; line < n; ++line)
      {
        const auto node = [&](const unsigned int k) { return node_on_line<n>(d, line, k); };
        std::array<Pack, n - 1> calm;
        for (unsigned int k = 0; k + 1 < n; ++k)
        {
          const unsigned int p = node(k), q = node(k + 1);
          calm[k] = is_shore * calmness<Pack>({fluid.h[p], fluid.h[q]},
                                              fluid.surface[q] - fluid.surface[p],
                                              std::max(std::abs(fluid.transport[d][p]),
                                                       std::abs(fluid.transport[d][q])),
                                              dry_depth, gravity);
        }

        std::array<Values, n> left, right;
        for (unsigned int k = 0; k < n; ++k)
        {
          left[k] = right[k] = values_at(fluid, node(k));
          terms.load[d][node(k)] = 0.;
          if (k == 0 || k + 1 == n) // these meet the cell's sides with their nodes' values
            continue;
          const Values slopes =
              slopes_of(values_at(fluid, node(k - 1)), left[k], values_at(fluid, node(k + 1)), k);
          left[k] = shifted(left[k], slopes, to_left[k]);
          right[k] = shifted(right[k], slopes, to_right[k]);
          const Pack width = (1. - calm[k]) * to_right[k] - (1. - calm[k - 1]) * to_left[k];
          terms.load[d][node(k)] =
              0.5 * over_width[k] * width * (left[k][0] + right[k][0]) * slopes[1];
        }

        for (unsigned int k = 0; k + 1 < n; ++k)
        {
          const unsigned int p = node(k), q = node(k + 1);
          SideFrame<Pack> frame(d + 1, d == 0 ? edges[k] : other_axis[line],
                                d == 0 ? other_axis[line] : edges[k],
                                at_edge(g[at.over_rho + p], g[at.over_rho + q], k), secants[k]);
          const Values &inner = right[k], &outer = left[k + 1];
          const Pack step = outer[1] - inner[1];
          Sheet<Pack> sheet(inner[0], outer[0], step, dry_depth, has_friction);
          const Pack share = 1. - calm[k];
          terms.load[d][p] += over_width[k] * shares_of_gap[k] * share * sheet.loads.inner;
          terms.load[d][q] +=
              over_width[k + 1] * (1 - shares_of_gap[k]) * share * sheet.loads.outer;

          FaceDepths<Pack> depths =
              flowing(over_higher_bottom(inner[0], outer[0], step - sheet.rise), Pack(dry_depth));
          auto a = frame.to_side({inner[2], inner[3]}), b = frame.to_side({outer[2], outer[3]});
          Flux<Pack> flux =
              positive_flux<Pack>({depths.inner, a[0], a[1]}, {depths.outer, b[0], b[1]}, gravity);

          const auto add = [&](const unsigned int to, const Pack &factor, const Pack &depth)
          {
            ChartVector<Pack> momentum = frame.to_chart_times_length(
                without_pressure(flux, depth, gravity).normal, flux.tangential);
            terms.mass[to] += factor * (frame.length() * flux.mass);
            terms.momentum[0][to] += factor * momentum.x;
            terms.momentum[1][to] += factor * momentum.y;
          };
          add(p, -over_width[k] * share, depths.inner);
          add(q, over_width[k + 1] * share, depths.outer);
          terms.subcell_flux[d][p] = share * (frame.length() * flux.mass);
          add_calm_flux<d>(fluid, line, k, calm[k], terms);
        }
        terms.subcell_flux[d][node(n - 1)] = 0.;
      }
    }

    double gravity, dry_depth;
    bool has_friction;

    /// On [0, 1]: from each node to its subcell's edges, and 1 over the distance to the next node.
    std::array<double, n> to_left, to_right, over_gap;

    /// The part of the way to the next node that lies in a node's own subcell.
    std::array<double, n> shares_of_gap;

    /// 1 over the subcells' widths on [-1, 1].
    std::array<double, n> over_width;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
