#pragma once

#include <string>
#include <vector>

namespace rkdleg
{
  /// Values on a grid of longitudes and latitudes, for Model::set_fields() and Model::set_data().
  struct GriddedArray
  {
    std::vector<double> longitudes; ///< in degrees east, in any order and range
    std::vector<double> latitudes;  ///< in degrees north, in any order

    /// With the longitude running fastest, and the time slowest.
    std::vector<double> values;

    /// As UDUNITS spells them. Without any, the values are in SI units.
    std::string units = {};

    /// The model's time of each slice, in s. With fewer than two, the values are steady.
    std::vector<double> times = {};
  };
} // namespace rkdleg
