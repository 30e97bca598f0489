// The points of a slice that hold no value, whether the file says so or not.
#pragma once

#include "data/markers.h"

namespace rkdleg::internal
{
  /// Of an unknown quantity, little can be said.
  constexpr Plausible any_quantity = {999, HUGE_VAL, true};

  /// The points that are missing for one reason.
  struct Gap
  {
    std::size_t count;
    std::string first_place;

    /// Follows "missing values", as in "that lie outside its valid range".
    std::string reason;

    /// What the other points are like, if CDO cannot tell by itself. `@` stands for a value.
    std::string validity = {};

    /// The value there, if the points are only suspected.
    std::optional<double> marker = {};

    /// Whether the marker could be a value after all.
    bool is_doubtful = false;

    /// Such as "3 missing values, the first at 10 E, 5 N. ", with the reason.
    std::string finding() const;
  };

  /// `data` is unpacked, in the file's units, and NaN where Packing::unpack() makes it so.
  std::vector<Gap> find_gaps(const LatLonData &data, const Packing &packing,
                             const Plausible &plausible);

  /// Which values are gaps in a grid that may have some, or in its tiles, besides NaN and absurd
  /// numbers. All is in the file's units.
  struct GapRule
  {
    /// Sets the gaps to NaN, and gives those that are undeclared markers not known so far.
    std::vector<Gap> blank(LatLonData &data) const;

    Packing packing;
    Plausible plausible;
    std::optional<std::array<double, 2>> valid_range;

    /// Markers that are known to be gaps, and those that are known to count as values.
    std::vector<float> markers = {}, values = {};

    /// A tile is a small sample, and a file has thousands. So only glaring markers count in it.
    bool is_for_tiles = false;
  };

  /// What must follow an operator of CDO for it to see the gap, unless it misreads the variable.
  std::optional<std::string> cdo_declaration(const Gap &gap, const Packing &packing,
                                             const std::string &variable);
} // namespace rkdleg::internal
