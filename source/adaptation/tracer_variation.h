#pragma once

#include <rkdleg/adaptation/indicator.h>

namespace rkdleg::internal
{
  /// Follows how much any tracer varies over a cell's wet nodes, as a share of its range on the
  /// sphere, for each radian of the cell's width. So a smooth tracer measures alike on all levels.
  class TracerIndicator : public ThresholdIndicator
  {
  public:
    /// Throws an InputError if the run has no tracers.
    explicit TracerIndicator(const IndicatorContext &context);

    Motion motion() const override { return Motion::wind; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override;

    /// A jump measures more on each finer level. The cap keeps it from hiding the smooth tracers,
    /// and the floor lets the mesh coarsen when all are constant.
    double automatic_threshold(const Snapshot &, const double largest) const override
    {
      return std::clamp(0.5 * largest, 1e-6, 0.5);
    }
  };
} // namespace rkdleg::internal
