#pragma once

#include <rkdleg/adaptation/indicator.h>

namespace rkdleg::internal
{
  /// Follows the surface's departure from Adaptation/Sea level where it is wet, in m.
  class WaveIndicator : public ThresholdIndicator
  {
  public:
    explicit WaveIndicator(const IndicatorContext &context)
        : ThresholdIndicator(context), sea_level(context.parameters.number("Adaptation/Sea level"))
    {
    }

    Motion motion() const override { return Motion::gravity_waves; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      return largest_in_cells(
          snapshot, [&](const Sample &s)
          { return s[Field::depth] > 0 ? std::abs(s[Field::surface] - sea_level) : 0; });
    }

    /// The share is small, since a wave on the open sea is far lower than at its source or on a
    /// shelf. The floor keeps round-off from refining a sea at rest.
    double automatic_threshold(const Snapshot &, const double largest) const override
    {
      return std::max(0.02 * largest, 1e-6);
    }

    double sea_level;
  };
} // namespace rkdleg::internal
