#pragma once

#include "base/calendar.h"

#include <rkdleg/base/parameters.h>

namespace rkdleg::internal
{
  inline constexpr const char *start_date_name = "Time/Start date";

  /// In UTC and the Gregorian calendar. It resolves auto, and throws an InputError if it is no
  /// date.
  Date read_start_date(Parameters &parameters);
} // namespace rkdleg::internal
