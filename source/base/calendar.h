// Dates in the calendars of the CF conventions.
#pragma once

#include <optional>
#include <string>

namespace rkdleg::internal
{
  enum class Calendar
  {
    standard, ///< Julian until 4 October 1582, and Gregorian from the next day, 15 October
    gregorian,
    julian,
    no_leap,
    all_leap,
    days_360
  };

  /// By any of CF's names. No name is the standard calendar.
  std::optional<Calendar> calendar_named(const std::string &name);

  /// Years count as in astronomy, with a year 0.
  struct Date
  {
    int year = 2000, month = 1, day = 1;
    double second = 0; ///< of the day
  };

  /// A date such as "2023-01", "2023-01-15T12:00Z" or "1958-1-1 0:0:0.0 -6:00".
  struct WrittenDate
  {
    Date date;

    /// By how much its time zone is ahead of UTC, in seconds.
    double zone = 0;

    /// The seconds that its last part spans, or 0 if that is the month.
    double span = 0;
  };

  /// It checks the form alone. Whether the day exists depends on the calendar.
  std::optional<WrittenDate> parse_date(const std::string &text);

  bool exists(const Date &date, Calendar calendar);

  /// Since the start of the year 0. Months beyond 1 to 12 carry over into the year.
  double seconds_of(const Date &date, Calendar calendar);

  /// The inverse, to the nearest second, if that lies in the years 0 to 9999.
  std::optional<Date> date_at(double seconds, Calendar calendar);

  /// Such as "2023-01-15" or "2023-01-15T12:00", without the parts at its end that are 0.
  std::string date_text(const Date &date);
} // namespace rkdleg::internal
