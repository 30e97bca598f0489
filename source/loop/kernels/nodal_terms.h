// What the nodal kernel and the subcells both work on: a batch of cells with n x n nodes.
#pragma once

#include "loop/kernels/flow_kernel.h"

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

  /// What the inside of the cells adds to the rate, in the units of CellKernel::integrate().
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
} // namespace rkdleg::internal::RKDLEG_PRECISION
