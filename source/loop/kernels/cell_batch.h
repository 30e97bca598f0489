// What the kernels know of a batch of cells, one in each lane: its tables, and the traces on its
// sides.
#pragma once

#include "base/pack.h"
#include "base/unrolled.h"
#include "geometry/side_frame.h"
#include "physics/equations.h"
#include "space/basis.h"
#include "space/components.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// One value for each node of a batch, with x running fastest.
  using BatchNodes = std::array<Pack, std::size_t{max_nodes} * max_nodes>;

  /// One for each point of its sides, side after side.
  using BatchSides = std::array<Pack, std::size_t{n_sides} * max_nodes>;

  // A point of a side has four numbers in the vector of traces. A cell writes its TracePoint there,
  // and the face or vertex puts the outward flux in its place. Only these functions know the order.

  /// For each lane, where its numbers start in the vector of traces.
  using Offsets = std::array<unsigned int, pack_lanes>;

  constexpr unsigned int numbers_per_point = 4;

  /// One point for each lane, with the lanes side by side.
  RKDLEG_INLINE std::array<Pack, numbers_per_point> read_numbers(const Real *start,
                                                                 const Offsets &offsets)
  {
    std::array<Pack, numbers_per_point> numbers;
    dealii::vectorized_load_and_transpose(numbers_per_point, start, offsets.data(), numbers.data());
    return numbers;
  }

  RKDLEG_INLINE void write_numbers(Real *start, const Offsets &offsets,
                                   const std::array<Pack, numbers_per_point> &numbers)
  {
    dealii::vectorized_transpose_and_store(false, numbers_per_point, numbers.data(), offsets.data(),
                                           start);
  }

  RKDLEG_INLINE TracePoint<Pack> read_trace(const Real *start, const Offsets &offsets)
  {
    auto numbers = read_numbers(start, offsets);
    return {{numbers[0], numbers[1], numbers[2]}, numbers[3]};
  }

  RKDLEG_INLINE void write_trace(Real *start, const Offsets &offsets, const TracePoint<Pack> &point)
  {
    write_numbers(start, offsets, {point.state.h, point.state.u, point.state.v, point.height});
  }

  RKDLEG_INLINE Flux<Pack> read_flux(const Real *start, const Offsets &offsets)
  {
    auto numbers = read_numbers(start, offsets);
    return {numbers[0], numbers[1], numbers[2]};
  }

  /// The last number is spare, but four are stored as cheaply as three.
  RKDLEG_INLINE void write_flux(Real *start, const Offsets &offsets, const Flux<Pack> &flux)
  {
    write_numbers(start, offsets, {flux.mass, flux.normal, flux.tangential, flux.tangential});
  }

  // The same for a single point.

  RKDLEG_INLINE TracePoint<double> read_trace(const Real *numbers)
  {
    return {{numbers[0], numbers[1], numbers[2]}, numbers[3]};
  }

  RKDLEG_INLINE void write_trace(Real *numbers, const TracePoint<double> &point)
  {
    numbers[0] = point.state.h;
    numbers[1] = point.state.u;
    numbers[2] = point.state.v;
    numbers[3] = point.height;
  }

  RKDLEG_INLINE Flux<double> read_flux(const Real *numbers)
  {
    return {numbers[0], numbers[1], numbers[2]};
  }

  RKDLEG_INLINE void write_flux(Real *numbers, const Flux<double> &flux)
  {
    numbers[0] = flux.mass;
    numbers[1] = flux.normal;
    numbers[2] = flux.tangential;
  }

  /// Where a batch's metric terms stand in its table.
  struct CellGeometry
  {
    constexpr explicit CellGeometry(const unsigned int n_nodes, const SpaceKind kind = SpaceKind::Q)
        : Y(X + n_nodes), over_rho(Y + n_nodes), over_lambda(over_rho + n_nodes * n_nodes),
          size(over_lambda + n_nodes * n_nodes)
    {
      const auto append = [&](const unsigned int count) { return (size += count) - count; };
      if (kind == SpaceKind::nodal)
      {
        heights = append(n_nodes * n_nodes);
        if (is_single<Pack>)
        {
          still_mass = append(n_nodes * n_nodes);
          still_residues = append(n_nodes * n_nodes);
        }
      }
      else if (kind == SpaceKind::gauss)
      {
        still_mass = append(n_nodes * n_nodes);
        edges = append(n_sides);
        side_over_rho = append(n_sides * n_nodes);
        side_heights = append(n_sides * n_nodes);
      }
      else if (is_single<Pack>)
      {
        still_mass = append(n_nodes * n_nodes);
        still_modes = append(row_start(kind, n_nodes - 2, n_nodes - 1));
      }
    }

    /// In the chart, in radians.
    static constexpr unsigned int half_width = 0;

    /// The spin of geometric_source() is spin + spin_x X + spin_y Y.
    static constexpr unsigned int spin = 1, spin_x = 2, spin_y = 3;

    /// One for each side, as SideFrame takes it.
    static constexpr unsigned int secants = 4;

    /// Of the columns and rows of nodes.
    static constexpr unsigned int X = secants + n_sides;
    unsigned int Y;

    /// At the nodes, as Metric and depth_of() take them.
    unsigned int over_rho, over_lambda;

    unsigned int size;

    /// The place of a table that the space does not have.
    static constexpr unsigned int absent = 0;

    /// Of the bottom over Problem::datum at the nodes, in the nodal space.
    unsigned int heights = absent;

    /// Lambda h of a lake at Problem::datum, at the nodes and in modes. The surface is found from
    /// the departure from it: in the space gauss, and in the others in single precision.
    unsigned int still_mass = absent, still_modes = absent;

    /// What rounding has taken from the first, in the nodal space.
    unsigned int still_residues = absent;

    /// In the space gauss, whose sides have no nodes: the X or Y that is constant on each side, and
    /// then 1 / rho and the bottom over the datum at the sides' points.
    unsigned int edges = absent, side_over_rho = absent, side_heights = absent;
  };

  /// How a batch of nodal cells mixes the split form and the subcells.
  struct Blending
  {
    /// What the kernel may skip. The results do not depend on it.
    enum Kind
    {
      smooth, ///< every share is 0
      mixed,
      shore, ///< every share is 1
      dry    ///< and no water can move
    };

    /// What marks a troubled cell's depths in its traces.
    Pack trace_sign() const { return if_less(Pack(0.), share, Pack(-1.), Pack(1.)); }

    Pack share; ///< of the subcells, from 0 to 1
    Kind kind;

    /// It is positive where the limiter has just drawn the depths towards their mean.
    Pack was_scaled = 0.;
  };

  /// The tables of one batch of cells. A store of a Pack may alias anything, so the kernels work on
  /// their own copy, which stays in registers.
  struct CellBatch
  {
    const Pack *geometry;

    /// At each node, or null where there is no bottom or the space is collocated. In the published
    /// form the height is zero, since it takes no part in the pressure.
    const Bottom<Pack> *bottom;

    /// The points of the cells' sides, side after side.
    Real *traces;
    const Offsets *offsets;

    /// What later batches will read, and this one prefetches: a table of geometry, one of the
    /// bottom, the modes in three registers, and a batch's traces. None is null.
    struct
    {
      const void *geometry, *bottom, *in, *start, *increment, *traces;
    } ahead;

    /// Null without the limiter.
    const Blending *blending = nullptr;

    /// Those of loop/residues.h, for the modes that a kernel is given.
    const Pack *residues = nullptr;
  };

  /// The flux of mass, on which the tracers are advected.
  struct MassFlux
  {
    /// At the nodes, along x and y, as VolumeFlux::mass.
    std::array<const Pack *, 2> transport = {};

    /// Likewise from each node's subcell into the next one. They are null where none flows.
    std::array<const Pack *, 2> subcells = {};

    /// Outwards at the points of the sides, times SideFrame::length().
    const Pack *sides = nullptr;
  };

  /// Below this Lambda h, a node has no wind and no mixing ratio.
  constexpr double least_mass = tiny<Pack>(1e-100);

  RKDLEG_INLINE Pack inverse_of_mass(const Pack &mass)
  {
    const Pack least = least_mass;
    return if_less(least, mass, 1. / std::max(mass, least), Pack(0.));
  }

  /// Calls visit(its place among the traces, its node, its frame) for each point of the sides of a
  /// cell with Gauss-Lobatto nodes.
  template <unsigned int n_nodes, typename Visit>
  RKDLEG_INLINE void each_side_node(const CellBatch &batch, const CellGeometry &at,
                                    const Visit &visit)
  {
    const Pack *const g = batch.geometry;
    unrolled<n_sides>(
        [&](const auto side)
        {
          for (unsigned int p = 0; p < n_nodes; ++p)
          {
            const auto [qx, qy] = node_on_side(side, p, n_nodes);
            const unsigned int q = qy * n_nodes + qx;
            visit(side * n_nodes + p, q,
                  SideFrame<Pack>(side, g[at.X + qx], g[at.Y + qy], g[at.over_rho + q],
                                  g[at.secants + side]));
          }
        });
  }

  /// Calls visit(its place among the traces, its frame) for each point of the sides of a cell with
  /// Gauss nodes.
  template <std::size_t n, typename Visit>
  RKDLEG_INLINE void each_gauss_side_point(const CellBatch &batch, const CellGeometry &at,
                                           const Visit &visit)
  {
    const Pack *const g = batch.geometry;
    unrolled<n_sides>(
        [&](const auto side)
        {
          constexpr bool crosses_x = side % 2 == 1;
          const Pack edge = g[at.edges + side], secant = g[at.secants + side];
#pragma GCC unroll 1
          for (std::size_t k = 0; k < n; ++k)
          {
            const std::size_t point = point_of_line(side, k, n);
            visit(point, SideFrame<Pack>(side, crosses_x ? edge : g[at.X + k],
                                         crosses_x ? g[at.Y + k] : edge,
                                         g[at.side_over_rho + point], secant));
          }
        });
  }

} // namespace rkdleg::internal::RKDLEG_PRECISION
