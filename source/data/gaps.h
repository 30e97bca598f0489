// The points of a slice that hold no value, whether the file says so or not.
#pragma once

#include "data/markers.h"

namespace rkdleg::internal
{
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
  };

  /// `data` is unpacked, in the file's units, and NaN where Packing::value_of() is.
  std::vector<Gap> find_gaps(const LatLonData &data, const Packing &packing,
                             const Plausible &plausible);

  /// What must follow an operator of CDO for it to see the gap, unless it misreads the variable.
  std::optional<std::string> cdo_declaration(const Gap &gap, const Packing &packing,
                                             const std::string &variable);
} // namespace rkdleg::internal
