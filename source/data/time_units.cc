#include "data/time_units.h"
#include "base/text.h"
#include "data/unit_factor.h"

#include <algorithm>
#include <cmath>

namespace rkdleg::internal
{
  namespace
  {
    /// Of 2023/01/15, or of 15-jan-2023 as Ferret writes it.
    std::string in_iso_form(std::string date)
    {
      std::replace(date.begin(), date.end(), '/', '-');
      const std::string months = "-jan-feb-mar-apr-may-jun-jul-aug-sep-oct-nov-dec-";
      const std::size_t dash = date.find('-');
      if (dash > 2 || date.size() < dash + 9 || date[dash + 4] != '-')
        return date;
      const std::size_t month = months.find(date.substr(dash, 5));
      return month == std::string::npos
                 ? date
                 : date.substr(dash + 5, 4) + "-" + std::to_string(month / 4 + 1) + "-" +
                       date.substr(0, dash) + date.substr(dash + 9);
    }
  } // namespace

  std::optional<TimeUnits> TimeUnits::parse(const std::string &units,
                                            const std::optional<Calendar> &known)
  {
    const std::string text = folded(units);
    TimeUnits result;
    result.calendar = known.value_or(Calendar::standard);
    if (known && text == "day as %y%m%d.%f")
      return result;

    const std::size_t since = text.find(" since ");
    const auto origin =
        since != std::string::npos ? parse_date(in_iso_form(text.substr(since + 7))) : std::nullopt;
    if (!known || !origin || !exists(origin->date, *known))
      return std::nullopt;
    result.origin = *origin;

    const std::string unit = text.substr(0, since);
    if (unit == "month" || unit == "months" || unit == "year" || unit == "years")
      result.months = unit[0] == 'm' ? 1 : 12;
    else
      result.seconds = unit_factor(unit, "s").value_or(0);
    return result.months > 0 || result.seconds > 0 ? std::optional(result) : std::nullopt;
  }

  double TimeUnits::seconds_at(const double value) const
  {
    if (seconds > 0)
      return seconds_of(origin.date, calendar) - origin.zone + value * seconds;
    if (!(std::abs(value) < 1e8))
      return NAN;

    if (months == 0)
    {
      const int digits = static_cast<int>(value);
      const Date date = {digits / 10000, digits / 100 % 100, digits % 100,
                         86400 * (value - digits)};
      return value > 0 && exists(date, calendar) ? seconds_of(date, calendar) : NAN;
    }
    const double whole = std::floor(value * months);
    Date date = origin.date;
    date.month += static_cast<int>(whole);
    const double start = seconds_of(date, calendar);
    ++date.month;
    return start - origin.zone + (value * months - whole) * (seconds_of(date, calendar) - start);
  }
} // namespace rkdleg::internal
