#pragma once

#include "comparators/reference/nodes.h"
#include "terms/viscosity.h"

namespace rkdleg::internal::reference
{
  /// The flux of water by surface diffusion, in m^2/s like h u. The tracers ride on it.
  struct DiffusedWater
  {
    AtNodes<Vector3> in_cells;

    /// Outwards, at the points of a cell's side, unless that has finer neighbours.
    std::vector<std::array<std::vector<double>, 4>> on_sides;
  };

  /// Adds the viscosity's share of a second's change to the depth and the momentum.
  DiffusedWater add_viscous_terms(const NodeGrid &grid, const AtNodes<NodeState> &states,
                                  Fields &rate);
} // namespace rkdleg::internal::reference
