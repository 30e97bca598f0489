#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  /// What a subfault's place and depth refer to.
  enum class FaultPoint
  {
    top_edge, ///< its middle
    centre,
    noaa_sift ///< the place of the bottom edge's middle, and the depth of the top edge
  };

  /// A rectangle with a uniform slip, as a file or the parameters give it.
  struct Subfault
  {
    double longitude = 0, latitude = 0;      ///< radians
    double depth = 0, length = 0, width = 0; ///< m
    double strike = 0, dip = 0, rake = 0;    ///< radians
    double slip = 0;                         ///< m
    double rigidity = NAN;                   ///< Pa, if it is given
    double moment = NAN;                     ///< N m, if it is given
    std::size_t line = 0;                    ///< of its file

    /// The moment over the rigidity, in m^3.
    double potency() const { return std::abs(slip) * length * width; }
  };

  /// What a file of subfaults says.
  struct SlipModel
  {
    std::vector<Subfault> subfaults;

    /// The format's own, if it has one.
    std::optional<FaultPoint> point = {};

    /// Whether its rows gave other places, and were moved to that point.
    bool is_moved = false;

    /// In N m, if the file gives it or the rigidities.
    std::optional<double> moment = {};

    /// Each follows the file's name.
    std::vector<std::string> warnings = {};
  };
} // namespace rkdleg::internal
