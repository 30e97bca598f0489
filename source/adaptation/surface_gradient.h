#pragma once

#include <rkdleg/adaptation/indicator.h>

namespace rkdleg::internal
{
  /// Follows the slope of the surface, in m/m.
  class SurfaceGradientIndicator : public ThresholdIndicator
  {
  public:
    using ThresholdIndicator::ThresholdIndicator;

    Motion motion() const override { return Motion::gravity_waves; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      return largest_in_cells(snapshot, [](const Sample &s) { return s.slope.norm(); });
    }

    /// The floor keeps round-off from refining a lake at rest.
    double automatic_threshold(const Snapshot &, const double largest) const override
    {
      return std::max(0.5 * largest, 1e-10);
    }

    double coarsening_share(const Snapshot &) const override { return 0.75; }
  };
} // namespace rkdleg::internal
