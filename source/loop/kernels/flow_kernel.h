#pragma once

#include "base/unrolled.h"
#include "geometry/side_frame.h"
#include "loop/kernels/node_work.h"
#include "loop/kernels/trace_storage.h"
#include "space/basis.h"

#include <memory>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Where a batch's metric terms stand in its table.
  struct CellGeometry
  {
    constexpr explicit CellGeometry(const unsigned int n_nodes, const Space space = Space::Q)
        : Y(X + n_nodes), over_rho(Y + n_nodes), over_lambda(over_rho + n_nodes * n_nodes),
          size(over_lambda + n_nodes * n_nodes)
    {
      const auto append = [&](const unsigned int count) { return (size += count) - count; };
      if (space == Space::nodal)
        heights = append(n_nodes * n_nodes);
      else if (space == Space::gauss)
      {
        still_mass = append(n_nodes * n_nodes);
        edges = append(n_sides);
        side_over_rho = append(n_sides * n_nodes);
        side_heights = append(n_sides * n_nodes);
      }
      else if (is_single<Pack>)
      {
        still_mass = append(n_nodes * n_nodes);
        still_modes = append(row_start(space, n_nodes - 2, n_nodes - 1));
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

    /// Of the bottom over Problem::datum at the nodes, in the nodal space.
    unsigned int heights = 0;

    /// Lambda h of a lake at Problem::datum, at the nodes and in modes. The surface is found from
    /// the departure from it: in the space gauss, and in P and Q in single precision.
    unsigned int still_mass = 0, still_modes = 0;

    /// In the space gauss, whose sides have no nodes: the X or Y that is constant on each side, and
    /// then 1 / rho and the bottom over the datum at the sides' points.
    unsigned int edges = 0, side_over_rho = 0, side_heights = 0;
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

  struct CellBatch;

  /// Sources that the kernel calls while it has the unknowns at its nodes.
  class NodeSources
  {
  public:
    virtual ~NodeSources() = default;

    /// Adds to the flow's rate at the nodes. Both arrays have one component after the other.
    virtual void add(const CellBatch &batch, const Pack *unknowns, Pack *rate) = 0;
  };

  /// The tables of one batch of cells.
  struct CellBatch
  {
    const Pack *geometry;

    /// At each node, or null where there is no bottom or the space is collocated. In the published
    /// form the height is zero, since it takes no part in the pressure.
    const Bottom<Pack> *bottom;

    /// At each node, as acceleration_source() takes it, or null.
    const ChartVector<Pack> *acceleration;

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

    /// Each is null unless a pass needs it.
    NodeSources *sources = nullptr;
    NodeWork *work = nullptr;

    /// In the order of the schedule.
    unsigned int index = 0;
  };

  /// Calls visit(its place among the traces, its node, its frame) for each point of the sides.
  template <unsigned int n_nodes, typename Visit>
  RKDLEG_INLINE void each_side_point(const CellBatch &batch, const CellGeometry &at,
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

  /// The work on a batch of cells, compiled for each degree and space. A store of a Pack may alias
  /// anything, so the kernels work on their own copy of the CellBatch, which stays in registers.
  class CellKernel
  {
  public:
    virtual ~CellKernel() = default;

    /// Writes the traces of these modes.
    virtual void write_traces(const CellBatch &batch, const Pack *modes) const = 0;

    /// Integrates the cells, adds the fluxes of their sides, and applies the inverse mass matrix.
    /// That gives the modes' rate of change, times R and half the cell's width.
    virtual void integrate(const CellBatch &batch, const Pack *modes, Pack *rate) const = 0;

    virtual void depths_at_nodes(const CellBatch &batch, const Pack *modes, Pack *depths) const = 0;
  };

  /// Each degree is instantiated in a unit of its own.
  template <unsigned int degree>
  std::unique_ptr<CellKernel> make_cell_kernel(const Basis &basis, double gravity, bool balanced,
                                               double datum);

  template <unsigned int degree>
  std::unique_ptr<CellKernel> make_nodal_kernel(const Basis &basis, double gravity,
                                                double dry_depth);

  template <unsigned int degree>
  std::unique_ptr<CellKernel> make_gauss_kernel(const Basis &basis, double gravity);
} // namespace rkdleg::internal::RKDLEG_PRECISION
