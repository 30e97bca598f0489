#pragma once

#include "data/time_units.h"

#include <vector>

namespace rkdleg::internal
{
  /// A dimension of a field besides longitude and latitude, or a coordinate with a single value.
  struct SliceAxis
  {
    /// The index that a value of Select picks: first, last, [2], 500, 500 hPa or 2023-01-15T12:00.
    /// Throws a Complaint, which follows the value, unless it picks exactly one.
    std::size_t index_of(const std::string &value) const;

    /// Such as "level=500", which picks this index.
    std::string words_for(std::size_t index) const;

    /// A clause on what there is to pick.
    std::string offer() const;

    /// Its own, and then any others by which it may be selected.
    std::vector<std::string> names;

    std::size_t length = 0;

    /// Those of its coordinate, if it has one.
    std::vector<double> values = {};
    bool has_single_precision = false;
    std::string units = {};
    std::optional<TimeUnits> time = {};
  };
} // namespace rkdleg::internal
