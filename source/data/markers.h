// Numbers such as -9999, which may stand for missing values although the file does not say so.
#pragma once

#include "data/latlon_data.h"
#include "data/packing.h"

#include <vector>

namespace rkdleg::internal
{
  /// What good data of a quantity may be like, in the file's units.
  struct Plausible
  {
    /// Smaller positive numbers are never taken for markers.
    double least_marker;

    /// No value on Earth is larger in size.
    double largest;

    /// Whether a wide region may be level and end in cliffs, as a sea floor may and a wind may not.
    bool has_plateaus;
  };

  struct Marker
  {
    /// Unpacked. It has single precision, so that -99.9 is found in either.
    float value;

    /// Whether it is what the library gives to points that were never written.
    bool is_default_fill;

    /// Whether no good data looks like this.
    bool is_certain;
  };

  /// The usual markers to which the data jumps, by the measure of its own steps between
  /// neighbours. `data` is unpacked, and finite or NaN.
  std::vector<Marker> undeclared_markers(const LatLonData &data, const Packing &packing,
                                         const Plausible &plausible);
} // namespace rkdleg::internal
