// All that a term may ask of the space. A term that keeps to it works in every space.
#pragma once

#include "loop/kernels/cell_batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The steps of sum factorisation for a batch of cells, compiled for each degree and space.
  ///
  /// Derivatives are by the cell's own coordinates on [-1, 1], which is the unit of
  /// FlowAtNodes::rate. Values on the sides are in the order of the traces, `stride` apart.
  class Element
  {
  public:
    explicit Element(const Basis &basis)
        : basis(basis), n(basis.n_nodes), n_points(n * n), n_side_points(n_sides * n),
          n_modes(basis.n_modes), at(basis.n_nodes, basis.kind)
    {
    }

    virtual ~Element() = default;

    // Between modes and nodes.

    /// Evaluates `count` components, one after the other. It returns `room` or, in a collocated
    /// space, `modes` itself.
    virtual const Pack *to_nodes(const Pack *modes, unsigned int count, Pack *room) const = 0;

    /// Likewise for one component, at the nodes of Space::storage, which the output has.
    virtual const Pack *to_output_nodes(const Pack *modes, Pack *room) const
    {
      return to_nodes(modes, 1, room);
    }

    /// The L2 projection of values at the nodes.
    virtual void project(const Pack *values, Pack *modes) const = 0;

    /// Likewise of values at the nodes of Space::storage, as the initial state is projected.
    virtual void project_output(const Pack *values, Pack *modes) const { project(values, modes); }

    /// Over the cell's own square: of values at the nodes, and of modes.
    virtual Pack mean(const Pack *values) const = 0;
    Pack mean_of_modes(const Pack *modes) const { return has_mean_mode() ? modes[0] : mean(modes); }

    /// Whether the first mode is the mean.
    bool has_mean_mode() const { return !basis.is_collocated(); }

    // Between nodes and sides.

    virtual void to_sides(const Pack *values, Pack *sides, std::size_t stride) const = 0;

    /// The outward component of a vector with the components x and y.
    virtual void to_outward(const Pack *x, const Pack *y, Pack *sides,
                            std::size_t stride) const = 0;

    /// Adds to the nodes what has the same integrals as these values have along the sides.
    virtual void lift(const Pack *sides, Pack *values) const = 0;

    /// Sets the frame of each point of the sides.
    virtual void side_frames(const CellBatch &batch, SideFrame<Pack> *frames) const = 0;

    // Derivatives, from and to the nodes.

    /// Of the polynomial through the values.
    virtual void differentiate(const Pack *values, Pack *by_x, Pack *by_y) const = 0;
    virtual void divergence(const Pack *x, const Pack *y, Pack *result) const = 0;

    /// The gradient in the weak form, in which the function has other values on the sides.
    virtual void weak_gradient(const Pack *values, const Pack *sides, Pack *by_x,
                               Pack *by_y) const = 0;

    /// Minus the divergence of a flux in the weak form, in which `outward` leaves the sides.
    virtual void convergence(const Pack *x, const Pack *y, const Pack *outward,
                             Pack *result) const = 0;

    // What is carried by the water.

    /// The mixing ratios of `count` tracers on the sides, from their modes and those of Lambda h.
    /// The tracers of a point follow each other.
    virtual void side_ratios(const Pack *mass, const Pack *tracers, unsigned int count,
                             Pack *sides) const = 0;

    /// The rate of the modes of Lambda h q, from q at the nodes and the flux `outward` of Lambda h
    /// q. It takes the same steps as the flow's kernel does for the mass, so q = 1 repeats those.
    /// The source is at the nodes, or null.
    virtual void advect(const MassFlux &flux, const Pack *q, const Pack *outward,
                        const Pack *source, Pack *rate) const = 0;

    const Basis &basis;

    /// The nodes in a direction and in a cell, the points of all sides, and a component's modes.
    const std::size_t n, n_points, n_side_points, n_modes;
    const CellGeometry at;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
