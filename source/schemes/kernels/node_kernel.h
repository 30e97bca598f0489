#pragma once

#include "schemes/kernels/node_work.h"

#include <memory>

namespace rkdleg::internal
{
  /// The steps of sum factorisation that the sources, the viscosity and the tracers need, compiled
  /// for each degree and space. So those are written once, for the nodes of any space.
  class NodeKernel
  {
  public:
    virtual ~NodeKernel() = default;

    /// Evaluates `count` components, one after the other. It returns `room` or, in the nodal
    /// space, `modes` itself.
    virtual const Simd *to_nodes(const Simd *modes, unsigned int count, Simd *room) const = 0;

    /// Sets the mixing ratios of `count` tracers at the points of the sides. A tracer's points on a
    /// side follow each other, and the sides are `stride` apart.
    virtual void side_ratios(const Simd *mass, const Simd *tracers, unsigned int count,
                             std::size_t stride, Simd *sides) const = 0;

    /// The L2 projection of values at the nodes.
    virtual void project(const Simd *values, Simd *modes) const = 0;

    /// Of values at the nodes, over the cell's own square.
    virtual Simd mean(const Simd *values) const = 0;

    /// The derivative of f by xi and that of g by eta, from and to the nodes.
    virtual void differentiate(const Simd *f, const Simd *g, Simd *by_xi, Simd *by_eta) const = 0;

    /// What comes in through the sides.
    struct Inflow
    {
      /// It stands in the place of MassFlux::sides, which keeps what flows out.
      const Simd *flux;

      /// The mixing ratios that it has, as the neighbours count their points. The sides are
      /// `stride` apart.
      const Simd *ratios;
      std::size_t stride;
    };

    /// The rate of Lambda h q, as CellKernel::integrate() gives it, from q at the nodes. The source
    /// is in the same units, or null.
    virtual void carry(const MassFlux &flux, const Inflow &inflow, const Simd *q,
                       const Simd *source, Simd *rate) const = 0;
  };

  /// Below this Lambda h, a node has no wind and no mixing ratio.
  constexpr double least_mass = 1e-100;

  template <unsigned int degree>
  std::unique_ptr<NodeKernel> make_node_kernel(const Basis &basis);
} // namespace rkdleg::internal
