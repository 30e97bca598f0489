#pragma once

#include <optional>
#include <string>

namespace rkdleg::internal
{
  /// What a value in the units `from` is multiplied by to be in the units `to`, if it can be.
  /// Both may be anything that UDUNITS knows, or a spelling that is usual in weather data.
  std::optional<double> unit_factor(const std::string &from, const std::string &to);

  /// How values in some units become values in SI units.
  struct ToSi
  {
    double factor, offset;

    /// Such as "Pa" or "kg/(m^2 s)". It is empty for a pure number.
    std::string unit;
  };

  /// Empty if the units are not understood.
  std::optional<ToSi> conversion_to_si(const std::string &units);
} // namespace rkdleg::internal
