#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Finds the sizes, the changes and the errors of StepFindings.
  class SourceWatch
  {
  public:
    /// In each stage, after the terms.
    void observe(Batch &batch);

  private:
    static void watch_depth(Batch &batch);
    static void find_sizes(Batch &batch);

    /// For each batch, unknown and lane. It is empty until a term has a source watched.
    std::vector<StageFit::Sums> sums;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
