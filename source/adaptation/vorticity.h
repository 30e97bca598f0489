#pragma once

#include <rkdleg/adaptation/indicator.h>

namespace rkdleg::internal
{
  /// Follows the magnitude of the relative vorticity, in 1/s.
  class VorticityIndicator : public ThresholdIndicator
  {
  public:
    using ThresholdIndicator::ThresholdIndicator;

    Motion motion() const override { return Motion::wind; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      return largest_in_cells(snapshot,
                              [](const Sample &s) { return std::abs(s[Field::vorticity]); });
    }

    /// The floor is the vorticity of a rigid rotation at 30 m/s, which needs no fine cells.
    double automatic_threshold(const Snapshot &snapshot, const double largest) const override
    {
      return std::max(0.1 * largest, 2 * 30 / snapshot.planet().radius);
    }
  };
} // namespace rkdleg::internal
