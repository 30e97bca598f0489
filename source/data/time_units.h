#pragma once

#include "base/calendar.h"

namespace rkdleg::internal
{
  /// The units of a coordinate that counts time from a date, such as "hours since 1900-1-1".
  class TimeUnits
  {
  public:
    /// Empty unless they are such units, in a known calendar.
    static std::optional<TimeUnits> parse(const std::string &units,
                                          const std::optional<Calendar> &known);

    /// As seconds_of() counts them, in the time zone 0. NaN if the value gives no date.
    double seconds_at(double value) const;

    std::optional<Date> date_of(const double value) const
    {
      return date_at(seconds_at(value), calendar);
    }

    Calendar calendar = Calendar::standard;

  private:
    WrittenDate origin;

    /// One unit. Months and years are those of the calendar, as CDO takes them. With neither, a
    /// value is the date itself, as in 20230115.5.
    double seconds = 0, months = 0;
  };
} // namespace rkdleg::internal
