// Dates in the calendars of the CF conventions.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  struct Calendar
  {
    enum Kind
    {
      standard, ///< Julian until 4 October 1582, and Gregorian from the next day, 15 October
      gregorian,
      julian,
      utc,  ///< Gregorian, with the leap seconds from 1972 to 2016
      tai,  ///< Gregorian, on a clock that is ahead of UTC by 10 s and those leap seconds
      model ///< of the months below, and tied to no real date
    };

    Calendar(const Kind kind = standard) : kind(kind) {}

    Kind kind;

    /// The days of each month in a common year.
    std::array<int, 12> month_lengths = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

    /// A model may have a leap day in this year, and in every fourth before and after it.
    std::optional<int> leap_year;
    int leap_month = 2;
  };

  /// By any of CF's names. No name is the standard calendar.
  std::optional<Calendar> calendar_named(const std::string &name);

  /// By the CF attributes of these names, each of which may be empty. The lengths of the months
  /// win over a name that has others. There is no calendar if they are not valid.
  std::optional<Calendar> calendar_from(const std::string &name,
                                        const std::vector<double> &month_lengths,
                                        const std::vector<double> &leap_year,
                                        const std::vector<double> &leap_month);

  /// Years count as in astronomy, with a year 0.
  struct Date
  {
    int year = 2000, month = 1, day = 1;
    double second = 0; ///< of the day, so that a leap second starts at 86400
  };

  struct CalendarDate
  {
    Date date;
    Calendar calendar;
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

  bool exists(const Date &date, const Calendar &calendar);

  /// Since the start of the year 0. Months beyond 1 to 12 carry over into the year.
  double seconds_of(const Date &date, const Calendar &calendar);

  /// The inverse, to the nearest second, if that lies in the years 0 to 9999.
  std::optional<Date> date_at(double seconds, const Calendar &calendar);

  /// The same moment in UTC and the Gregorian calendar. A model's date keeps its numbers, if the
  /// Gregorian calendar has such a day.
  std::optional<Date> in_gregorian(const CalendarDate &given);

  /// Such as "2023-01-15" or "2023-01-15T12:00", without the parts at its end that are 0.
  std::string date_text(const Date &date);
} // namespace rkdleg::internal
