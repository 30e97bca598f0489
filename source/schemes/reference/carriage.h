#pragma once

#include "schemes/reference/viscous_terms.h"

namespace rkdleg::internal::reference
{
  /// Turns the flow's flux of mass into the fluxes of the tracers, with the surface diffusion's.
  struct Carriage
  {
    std::vector<Vector3> in_cell(const unsigned int cell, const unsigned int node,
                                 Vector3 mass) const
    {
      if (!diffused.in_cells.empty())
        mass += diffused.in_cells[cell][node];
      std::vector<Vector3> fluxes;
      for (const double q : states[cell][node].tracers)
        fluxes.push_back(q * mass);
      return fluxes;
    }

    /// Out of the first place, which is a whole side.
    std::vector<double> on_face(const std::array<FacePlace, 2> &places, const unsigned int point,
                                const double mass) const
    {
      const double diffusion =
          diffused.on_sides.empty() ? 0 : diffused.on_sides[places[0].cell][places[0].side][point];
      std::vector<double> fluxes(grid.problem.tracers.size());
      for (unsigned int k = 0; k < fluxes.size(); ++k)
      {
        const auto upwind = [&](const double water)
        {
          const FacePlace &from = places[water > 0 ? 0 : 1];
          return water * grid.on_face(from, point,
                                      [&](const unsigned int node)
                                      { return states[from.cell][node].tracers[k]; });
        };
        fluxes[k] =
            places[1].is_half() ? upwind(mass) + upwind(diffusion) : upwind(mass + diffusion);
      }
      return fluxes;
    }

    const NodeGrid &grid;
    const AtNodes<NodeState> &states;

    /// Empty without viscosity.
    const DiffusedWater &diffused;
  };
} // namespace rkdleg::internal::reference
