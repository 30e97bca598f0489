#pragma once

#include "loop/batch_panels.h"
#include "loop/pass.h"
#include "state/solution.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Gives a batch the acceleration of a forced case, for Integration to add.
  class Forcing final : public Pass
  {
  public:
    Forcing(const Solution &solution, const Schedule &schedule);

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    const Problem &problem;
    std::vector<BatchPanels> panels;

    /// Of the batch that is being worked on.
    std::vector<ChartVector<Pack>> accelerations;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
