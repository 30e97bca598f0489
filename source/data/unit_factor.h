#pragma once

#include <optional>
#include <string>

namespace rkdleg::internal
{
  /// What a value in the units `from` is multiplied by to be in the units `to`, if it can be.
  /// Both may be anything that UDUNITS knows, or a spelling that is usual in weather data.
  std::optional<double> unit_factor(const std::string &from, const std::string &to);
} // namespace rkdleg::internal
