#pragma once

#include <rkdleg/adaptation/indicator.h>

namespace rkdleg::internal
{
  /// Follows the jump of the surface between cells, in m, which estimates its error.
  class JumpIndicator : public ThresholdIndicator
  {
  public:
    using ThresholdIndicator::ThresholdIndicator;

    Motion motion() const override { return Motion::gravity_waves; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      return snapshot.surface_jumps();
    }

    /// The floor keeps round-off from refining a lake at rest.
    double automatic_threshold(const Snapshot &, const double largest) const override
    {
      return std::max(0.5 * largest, 1e-6);
    }

    /// Coarsening multiplies a jump by 2^(K + 1), which must not refine the cell again.
    double coarsening_share(const Snapshot &snapshot) const override
    {
      return std::pow(0.5, snapshot.degree() + 1);
    }
  };
} // namespace rkdleg::internal
