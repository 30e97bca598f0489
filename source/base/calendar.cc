#include "base/calendar.h"
#include "base/text.h"

#include <array>
#include <cmath>
#include <cstdio>
#include <map>
#include <tuple>

namespace rkdleg::internal
{
  namespace
  {
    constexpr double seconds_in_a_day = 86400;

    /// The days before a year, in any calendar but the standard one.
    double days_before(const double year, const Calendar calendar)
    {
      const auto multiples_of = [&](const double n) { return std::ceil(year / n); };
      switch (calendar)
      {
      case Calendar::days_360:
        return 360 * year;
      case Calendar::no_leap:
        return 365 * year;
      case Calendar::all_leap:
        return 366 * year;
      case Calendar::julian:
        return 365 * year + multiples_of(4) - 2; // so that the two agree on the day of the reform
      default:
        return 365 * year + multiples_of(4) - multiples_of(100) + multiples_of(400);
      }
    }

    double day_number(const Date &date, Calendar calendar)
    {
      const int carry = static_cast<int>(std::floor((date.month - 1) / 12.)),
                year = date.year + carry, month = date.month - 12 * carry;
      if (calendar == Calendar::standard)
        calendar = std::tuple(year, month, date.day) < std::tuple(1582, 10, 15)
                       ? Calendar::julian
                       : Calendar::gregorian;
      constexpr std::array<int, 12> starts = {0,   31,  59,  90,  120, 151,
                                              181, 212, 243, 273, 304, 334};
      const double start = days_before(year, calendar),
                   leap_day = month > 2 ? days_before(year + 1, calendar) - start - 365 : 0;
      return start + date.day - 1 +
             (calendar == Calendar::days_360 ? 30 * (month - 1) : starts[month - 1] + leap_day);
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
          written.date.second += (written.span /= 60) * number(2, 59);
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
    static const std::map<std::string, Calendar> calendars = {
        {"", Calendar::standard},          {"standard", Calendar::standard},
        {"gregorian", Calendar::standard}, {"proleptic_gregorian", Calendar::gregorian},
        {"julian", Calendar::julian},      {"noleap", Calendar::no_leap},
        {"no_leap", Calendar::no_leap},    {"365_day", Calendar::no_leap},
        {"365_days", Calendar::no_leap},   {"all_leap", Calendar::all_leap},
        {"366_day", Calendar::all_leap},   {"360_day", Calendar::days_360},
        {"360_days", Calendar::days_360},  {"360", Calendar::days_360}};
    const auto found = calendars.find(folded(name));
    return found != calendars.end() ? std::optional(found->second) : std::nullopt;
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
      written.date.day = scanner.number(2, 31);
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

  bool exists(const Date &date, const Calendar calendar)
  {
    const auto same = date_at(seconds_in_a_day * day_number(date, calendar), calendar);
    return same && same->month == date.month && same->day == date.day;
  }

  double seconds_of(const Date &date, const Calendar calendar)
  {
    return seconds_in_a_day * day_number(date, calendar) + date.second;
  }

  std::optional<Date> date_at(const double seconds, const Calendar calendar)
  {
    const double days = std::floor(std::round(seconds) / seconds_in_a_day);
    if (!(days >= day_number({0, 1, 1}, calendar) && days < day_number({10000, 1, 1}, calendar)))
      return std::nullopt;

    Date date = {std::max(static_cast<int>(days / 366) - 1, 0), 1, 1,
                 std::round(seconds) - seconds_in_a_day * days};
    while (day_number({date.year + 1, 1, 1}, calendar) <= days)
      ++date.year;
    while (day_number({date.year, date.month + 1, 1}, calendar) <= days)
      ++date.month;
    // From the month's end, since the ten days that the reform left out repeat the numbers of
    // others.
    date.day = 31;
    while (day_number(date, calendar) != days)
      --date.day;
    return date;
  }

  std::string date_text(const Date &date)
  {
    const int second = static_cast<int>(date.second);
    std::array<char, 80> buffer = {};
    std::snprintf(buffer.data(), buffer.size(), "%04d-%02d-%02dT%02d:%02d:%02d", date.year,
                  date.month, date.day, second / 3600, second / 60 % 60, second % 60);
    return {buffer.data(), std::size_t{second == 0 ? 10U : second % 60 == 0 ? 16U : 19U}};
  }
} // namespace rkdleg::internal
