#pragma once

#include "loop/batch_panels.h"
#include "loop/terms/workshop.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Takes the case's wind at the time of `out`. It also stands in for the kernel, with the
  /// continuity equation alone. The momentum follows the wind only at the end of a step, for the
  /// output.
  class PrescribedWind final : public Pass, public CellKernel
  {
  public:
    explicit PrescribedWind(Workshop &shop);

    void run(const StageContext &stage, BatchWork &batch) override;

    void write_traces(const CellBatch &batch, const Pack *modes) const override;
    void integrate(const CellBatch &batch, const Pack *modes, Pack *rate) const override;
    void depths_at_nodes(const CellBatch &batch, const Pack *modes, Pack *depths) const override;

  private:
    /// Calls visit(point, node, frame) for the points of the sides.
    template <typename Visit>
    void each_frame(const CellBatch &batch, const Visit &visit) const;

    Workshop &shop;
    std::vector<BatchPanels> panels;

    /// Contravariant, along x and then along y.
    NodeTable winds;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
