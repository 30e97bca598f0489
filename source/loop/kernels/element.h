#pragma once

#include "loop/kernels/node_work.h"

#include <memory>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The steps of sum factorisation that the sources, the viscosity and the tracers need, compiled
  /// for each degree and space. So those are written once, for the nodes of any space.
  class NodeKernel
  {
  public:
    virtual ~NodeKernel() = default;

    /// Evaluates `count` components, one after the other. It returns `room` or, in the nodal
    /// space, `modes` itself.
    virtual const Pack *to_nodes(const Pack *modes, unsigned int count, Pack *room) const = 0;

    /// Sets the mixing ratios of `count` tracers at the points of the sides. A tracer's points on a
    /// side follow each other, and the sides are `stride` apart.
    virtual void side_ratios(const Pack *mass, const Pack *tracers, unsigned int count,
                             std::size_t stride, Pack *sides) const = 0;

    /// The L2 projection of values at the nodes.
    virtual void project(const Pack *values, Pack *modes) const = 0;

    /// Of values at the nodes, over the cell's own square.
    virtual Pack mean(const Pack *values) const = 0;

    /// The derivative of f by xi and that of g by eta, from and to the nodes.
    virtual void differentiate(const Pack *f, const Pack *g, Pack *by_xi, Pack *by_eta) const = 0;

    /// What comes in through the sides.
    struct Inflow
    {
      /// It stands in the place of MassFlux::sides, which keeps what flows out.
      const Pack *flux;

      /// The mixing ratios that it has, as the neighbours count their points. The sides are
      /// `stride` apart.
      const Pack *ratios;
      std::size_t stride;
    };

    /// The rate of Lambda h q, as CellKernel::integrate() gives it, from q at the nodes. The source
    /// is in the same units, or null.
    virtual void carry(const MassFlux &flux, const Inflow &inflow, const Pack *q,
                       const Pack *source, Pack *rate) const = 0;
  };

  /// Below this Lambda h, a node has no wind and no mixing ratio.
  constexpr double least_mass = tiny<Pack>(1e-100);

  template <unsigned int degree>
  std::unique_ptr<NodeKernel> make_node_kernel(const Basis &basis);
} // namespace rkdleg::internal::RKDLEG_PRECISION
