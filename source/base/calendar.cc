#include "base/calendar.h"
#include "base/text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <map>
#include <numeric>
#include <tuple>

namespace rkdleg::internal
{
  namespace
  {
    constexpr double seconds_in_a_day = 86400;

    int days_before_month(const int month, const Calendar &calendar)
    {
      return std::accumulate(calendar.month_lengths.begin(),
                             calendar.month_lengths.begin() + month - 1, 0);
    }

    /// From the year 0 on, in any calendar but the standard one.
    double leap_days_before(const double year, const Calendar &calendar)
    {
      const auto multiples_of = [&](const double n) { return std::ceil(year / n); };
      switch (calendar.kind)
      {
      case Calendar::model:
        return calendar.leap_year ? std::ceil((year - (*calendar.leap_year % 4 + 4) % 4) / 4) : 0;
      case Calendar::julian:
        return multiples_of(4) - 2; // so that a day has the same number as in the Gregorian one
      default:
        return multiples_of(4) - multiples_of(100) + multiples_of(400);
      }
    }

    double day_number(const Date &date, Calendar calendar)
    {
      const int carry = static_cast<int>(std::floor((date.month - 1) / 12.)),
                year = date.year + carry, month = date.month - 12 * carry;
      if (calendar.kind == Calendar::standard)
        calendar.kind = std::tuple(year, month, date.day) < std::tuple(1582, 10, 15)
                            ? Calendar::julian
                            : Calendar::gregorian;
      return static_cast<double>(year) * days_before_month(13, calendar) +
             leap_days_before(month > calendar.leap_month ? year + 1 : year, calendar) +
             days_before_month(month, calendar) + date.day - 1;
    }

    /// Those that UTC has had before the day of this number.
    double leap_seconds_before(const double day_in_question)
    {
      // The years and months that began after one, by the bulletins of the IERS.
      constexpr std::array<std::array<int, 2>, 27> months = {
          {{1972, 7}, {1973, 1}, {1974, 1}, {1975, 1}, {1976, 1}, {1977, 1}, {1978, 1},
           {1979, 1}, {1980, 1}, {1981, 7}, {1982, 7}, {1983, 7}, {1985, 7}, {1988, 1},
           {1990, 1}, {1991, 1}, {1992, 7}, {1993, 7}, {1994, 7}, {1996, 1}, {1997, 7},
           {1999, 1}, {2006, 1}, {2009, 1}, {2012, 7}, {2015, 7}, {2017, 1}}};
      const auto has_begun = [&](const std::array<int, 2> &month) {
        return day_number({month[0], month[1], 1}, Calendar::gregorian) <= day_in_question;
      };
      return static_cast<double>(std::partition_point(months.begin(), months.end(), has_begun) -
                                 months.begin());
    }

    /// As seconds_of() counts.
    double start_of_day(const double number, const Calendar &calendar)
    {
      return seconds_in_a_day * number +
             (calendar.kind == Calendar::utc ? leap_seconds_before(number) : 0);
    }

    Calendar model_calendar(const std::array<int, 12> &month_lengths)
    {
      Calendar calendar = Calendar::model;
      calendar.month_lengths = month_lengths;
      return calendar;
    }

    /// Takes the parts of a date from the start of a text.
    struct DateScanner
    {
      bool take(const std::string &word)
      {
        const bool is_there = text.compare(at, word.size(), word) == 0;
        at += is_there ? word.size() : 0;
        return is_there;
      }

      bool has_digit() const { return at < text.size() && text[at] >= '0' && text[at] <= '9'; }

      int number(const int most_digits, const int largest)
      {
        is_sound &= has_digit();
        int value = 0;
        for (int k = 0; k < most_digits && has_digit(); ++k)
          value = 10 * value + (text[at++] - '0');
        is_sound &= value <= largest;
        return value;
      }

      void time_of_day(WrittenDate &written)
      {
        written.date.second = (written.span = 3600) * number(2, 23);
        while (written.span > 1 && take(":"))
        {
          const bool may_leap = written.date.second == seconds_in_a_day - 60;
          written.date.second += (written.span /= 60) * number(2, may_leap ? 60 : 59);
        }
        if (double digit = 1; written.span == 1 && take("."))
          while (has_digit())
            written.date.second += (digit /= 10) * number(1, 9);
      }

      double zone()
      {
        const bool has_space = take(" ");
        if (take("z") || take("utc") || take("gmt") || at == text.size())
          return 0;
        const double sign = take("-") ? -1 : 1;
        is_sound &= sign < 0 || take("+") || has_space;
        const int hours = number(2, 14);
        return sign * (3600 * hours + (take(":") || has_digit() ? 60 * number(2, 59) : 0));
      }

      std::string text;
      std::size_t at = 0;
      bool is_sound = true;
    };
  } // namespace

  std::optional<Calendar> calendar_named(const std::string &name)
  {
    static const Calendar no_leap = Calendar::model,
                          all_leap =
                              model_calendar({31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}),
                          days_360 =
                              model_calendar({30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30});
    static const std::map<std::string, Calendar> calendars = {
        {"", Calendar::standard},
        {"standard", Calendar::standard},
        {"gregorian", Calendar::standard},
        {"proleptic_gregorian", Calendar::gregorian},
        {"julian", Calendar::julian},
        {"utc", Calendar::utc},
        {"tai", Calendar::tai},
        {"noleap", no_leap},
        {"no_leap", no_leap},
        {"365_day", no_leap},
        {"365_days", no_leap},
        {"all_leap", all_leap},
        {"366_day", all_leap},
        {"360_day", days_360},
        {"360_days", days_360},
        {"360", days_360}};
    const auto found = calendars.find(folded(name));
    return found != calendars.end() ? std::optional(found->second) : std::nullopt;
  }

  std::optional<Calendar> calendar_from(const std::string &name,
                                        const std::vector<double> &month_lengths,
                                        const std::vector<double> &leap_year,
                                        const std::vector<double> &leap_month)
  {
    const std::optional<Calendar> named = calendar_named(name);
    if (month_lengths.empty() ||
        (named && !name.empty() &&
         std::equal(month_lengths.begin(), month_lengths.end(), named->month_lengths.begin(),
                    named->month_lengths.end())))
      return named;

    const auto are_whole =
        [](const std::vector<double> &numbers, const double low, const double high)
    {
      return std::all_of(numbers.begin(), numbers.end(),
                         [&](const double number) {
                           return number >= low && number <= high && number == std::floor(number);
                         });
    };
    // A day has two digits, also in a leap year.
    if (month_lengths.size() != 12 || !are_whole(month_lengths, 1, 98) ||
        !are_whole(leap_year, -1e9, 1e9) || (!leap_year.empty() && !are_whole(leap_month, 1, 12)))
      return std::nullopt;

    Calendar calendar = Calendar::model;
    std::transform(month_lengths.begin(), month_lengths.end(), calendar.month_lengths.begin(),
                   [](const double length) { return static_cast<int>(length); });
    if (!leap_year.empty())
    {
      calendar.leap_year = static_cast<int>(leap_year[0]);
      calendar.leap_month = leap_month.empty() ? 2 : static_cast<int>(leap_month[0]);
    }
    return calendar;
  }

  std::optional<WrittenDate> parse_date(const std::string &text)
  {
    DateScanner scanner = {folded(text)};
    WrittenDate written;
    written.date.year = scanner.number(4, 9999);
    scanner.is_sound &= scanner.take("-");
    written.date.month = scanner.number(2, 12);
    if (scanner.take("-"))
    {
      written.date.day = scanner.number(2, 99);
      written.span = seconds_in_a_day;
      if (scanner.take("t") || scanner.take("_") || (scanner.take(" ") && scanner.has_digit()))
        scanner.time_of_day(written);
      written.zone = scanner.zone();
    }
    if (!scanner.is_sound || scanner.at < scanner.text.size() || written.date.month == 0 ||
        written.date.day == 0)
      return std::nullopt;
    return written;
  }

  bool exists(const Date &date, const Calendar &calendar)
  {
    const double second = date.second < seconds_in_a_day ? 0 : seconds_in_a_day;
    const auto same =
        date_at(start_of_day(day_number(date, calendar), calendar) + second, calendar);
    return same && same->month == date.month && same->day == date.day && same->second == second;
  }

  double seconds_of(const Date &date, const Calendar &calendar)
  {
    return start_of_day(day_number(date, calendar), calendar) + date.second;
  }

  std::optional<Date> date_at(const double seconds, const Calendar &calendar)
  {
    double days = std::floor(std::round(seconds) / seconds_in_a_day);
    if (start_of_day(days, calendar) > std::round(seconds))
      --days;
    if (!(days >= day_number({0, 1, 1}, calendar) && days < day_number({10000, 1, 1}, calendar)))
      return std::nullopt;

    const int longest_year = days_before_month(13, calendar) + 1;
    Date date = {std::max(static_cast<int>(days / longest_year) - 1, 0), 1, 1,
                 std::round(seconds) - start_of_day(days, calendar)};
    while (day_number({date.year + 1, 1, 1}, calendar) <= days)
      ++date.year;
    while (day_number({date.year, date.month + 1, 1}, calendar) <= days)
      ++date.month;
    // From the month's end, since the ten days that the reform left out repeat the numbers of
    // others.
    date.day = calendar.month_lengths[date.month - 1] + 1;
    while (day_number(date, calendar) != days)
      --date.day;
    return date;
  }

  std::optional<Date> in_gregorian(const CalendarDate &given)
  {
    const auto &[date, calendar] = given;
    if (calendar.kind == Calendar::model)
      return exists(date, Calendar::gregorian) ? std::optional(date) : std::nullopt;

    const double seconds = seconds_of(date, calendar), lead_in_1972 = 10;
    const bool is_ahead = calendar.kind == Calendar::tai && date.year >= 1972;
    if (!is_ahead && calendar.kind != Calendar::utc)
      return date_at(seconds, Calendar::gregorian);

    // A leap second becomes the midnight after it.
    const std::optional<Date> civil =
        date_at(seconds - (is_ahead ? lead_in_1972 : 0), Calendar::utc);
    return civil ? date_at(seconds_of(*civil, Calendar::gregorian), Calendar::gregorian)
                 : std::nullopt;
  }

  std::string date_text(const Date &date)
  {
    const int second = static_cast<int>(date.second), minute = std::min(second / 60, 24 * 60 - 1);
    std::array<char, 80> buffer = {};
    std::snprintf(buffer.data(), buffer.size(), "%04d-%02d-%02dT%02d:%02d:%02d", date.year,
                  date.month, date.day, minute / 60, minute % 60, second - 60 * minute);
    return {buffer.data(), std::size_t{second == 0 ? 10U : second == 60 * minute ? 16U : 19U}};
  }
} // namespace rkdleg::internal
