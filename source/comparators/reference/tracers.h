// The advection of the tracers, and their bounds.
#pragma once

#include "comparators/reference/nodes.h"
#include "comparators/reference/viscous_terms.h"

namespace rkdleg::internal::reference
{
  /// The two places of a face. The first is a whole side, and fluxes count out of it.
  using FacePlaces = std::array<FacePlace, 2>;

  /// The transport of the tracers by the flux of mass, and of the mass by a prescribed wind.
  struct Advection
  {
    /// The tracers' fluxes, from the flow's flux of mass. The surface diffusion's is added to it.
    std::vector<Vector3> in_cell(unsigned int cell, unsigned int node, Vector3 mass) const;
    std::vector<double> on_face(const FacePlaces &places, unsigned int point, double mass) const;

    /// The prescribed wind, which is known at the nodes, at a point of a face. The metric is that
    /// of the place's panel there.
    Vector3 wind_on(const FacePlace &place, unsigned int point, const Metric &metric) const;

    /// Likewise the mixing ratios.
    std::vector<double> ratios_on(const FacePlace &place, unsigned int point) const;

    const NodeGrid &grid;
    const AtNodes<NodeState> &states;

    /// Empty without viscosity.
    const DiffusedWater &diffused;
  };

  /// The largest factor, up to 1, on the departure of q from a centre that keeps it within the
  /// bounds. Rounding is let pass, since it would flatten the other tracers of a group.
  double allowed_factor(const Tracer &tracer, double centre, double q);

  /// Tracers/Limiter = bounds. Returns, for each component, the integral over the charts that it
  /// has gained where a negative mean became 0.
  dealii::Vector<double> keep_bounds(const NodeGrid &grid, Fields &fields);
} // namespace rkdleg::internal::reference
