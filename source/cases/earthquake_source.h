// The parameters in Case/Earthquake, which give the uplift by one rectangle or by a file.
#pragma once

#include <rkdleg/cases/case.h>

#include <optional>

namespace rkdleg::internal
{
  struct EarthquakeSource
  {
    /// In m. It depends on the position alone.
    std::function<double(const Position &)> uplift;

    /// Points that cover the uplift and come near its extremes, and their spacing in radians.
    std::vector<Position> samples;
    double sample_spacing;

    /// About how wide the uplift is, in m, unless the source's size is already in doubt.
    std::optional<double> breadth;

    /// The sentences that say what was taken.
    std::string description;

    /// What to check if it lies in the wrong place.
    std::string coordinates;
  };

  void declare_earthquake_source(Parameters &parameters);

  /// Reads the file, if there is one, and reports its doubts.
  EarthquakeSource read_earthquake_source(const CaseContext &context);
} // namespace rkdleg::internal
