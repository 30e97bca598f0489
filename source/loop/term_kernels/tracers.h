#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Advects the tracers on the flux of mass, with the upwind mixing ratio on each face.
  class TracerKernel
  {
  public:
    /// All ranks must call it.
    explicit TracerKernel(const Batch &batch);

    /// Sets the tracers' part of the batch's rate, once the flow's part is known.
    void advect(Batch &batch, Pack *rate);

    /// Writes the mixing ratios of the batch's new modes on its sides.
    void write_sides(const Batch &batch, const Pack *modes)
    {
      element.side_ratios(modes, modes + n_flow_components * element.n_modes, tracers.size(),
                          sides.to_write(batch.index));
    }

    /// After advect(): a tracer's outward flux at the points of the sides.
    const Pack *outward_of(const std::size_t tracer) const
    {
      return &outward[tracer * element.n_side_points];
    }

  private:
    /// That of the flow, with the water that terms move.
    MassFlux total_mass_flux(const Batch &batch);

    /// Sets `outward`.
    void cross_faces(const Batch &batch, const Pack *mass);
    void cross_mortar(const Batch &batch, std::size_t k, const MortarFluxes &mass);

    /// What a tracer gains at the nodes, from its sources and from those of the water.
    const Pack *source_of(Batch &batch, unsigned int tracer);

    const Tracers &tracers;
    const Element &element;
    SideValues &sides;

    /// The tracers' initial values, for water that falls on dry land. It is empty if none can.
    NodeTable on_land;

    // Of the batch whose turn it is.

    /// The flux of Lambda h q at the points of the sides, tracer after tracer.
    std::vector<Pack> outward;
    std::array<BatchNodes, 2> total_transport, total_subcells;
    BatchSides total_sides;
    BatchNodes source;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
