// The plain shallow water equations in a batch of cells, compiled for each degree and space.
#pragma once

#include "loop/kernels/cell_batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The flow at the nodes of a batch, between the two halves of its integration. In each array
  /// the components follow each other.
  struct FlowAtNodes
  {
    const Pack *unknowns = nullptr;

    /// 1 / (Lambda h), or null if the kernel has not kept it.
    const Pack *over_mass = nullptr;

    /// The terms add to it. Its unit is a change in a second, times R and half the cell's width.
    Pack *rate = nullptr;

    /// It is set only if `wants_mass_flux` is.
    MassFlux mass_flux;
    bool wants_mass_flux = false;
  };

  /// The speeds that limit the step.
  struct CellSpeeds
  {
    ChartVector<Pack> wind; ///< m/s
    Pack depth;             ///< m. It is NaN or negative if the cell's state is not sound.
  };

  class FlowKernel
  {
  public:
    virtual ~FlowKernel() = default;

    /// Evaluates the modes at the nodes, takes the equations there, and adds the fluxes of the
    /// sides. `flow` is valid until the next call.
    virtual void start_rate(const CellBatch &batch, const Pack *modes, Pack *rate,
                            FlowAtNodes &flow) = 0;

    /// Integrates that, with what the terms have added, to the rate of the modes. In a collocated
    /// space the rate at the nodes is that already.
    virtual void finish_rate(const CellBatch &, Pack * /*rate*/) {}

    virtual void write_traces(const CellBatch &batch, const Pack *modes) const = 0;

    /// Those of the cell's mean state, whose Lambda is 1 / over_mean_lambda. The nodal space takes
    /// the greatest at any node.
    virtual CellSpeeds speeds(const CellBatch &batch, const Pack *modes,
                              const Pack &over_mean_lambda) const = 0;

  protected:
    static CellSpeeds speeds_of_mean(const Conserved<Pack> &mean, const Pack &over_mean_lambda)
    {
      return {velocity_of(mean), depth_of(mean.mass, over_mean_lambda)};
    }
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
