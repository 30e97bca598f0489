#include "data/slice_axis.h"
#include "base/text.h"
#include "base/units.h"
#include "data/unit_factor.h"

#include <algorithm>
#include <cmath>

namespace rkdleg::internal
{
  namespace
  {
    using Indices = std::vector<std::size_t>;

    template <typename Test>
    Indices indices_where(const SliceAxis &axis, const Test &test)
    {
      Indices indices;
      for (std::size_t k = 0; k < axis.values.size(); ++k)
        if (test(axis.values[k]))
          indices.push_back(k);
      return indices;
    }

    std::optional<double> plain_number(const std::string &text)
    try
    {
      return parse_number(text);
    }
    catch (const Complaint &)
    {
      return std::nullopt;
    }

    Indices indices_at_moment(const SliceAxis &axis, const TimeUnits &time,
                              const WrittenDate &written)
    {
      const double moment = seconds_of(written.date, time.calendar) - written.zone;
      return indices_where(axis,
                           [&](const double value)
                           {
                             const double rounding =
                                 axis.has_single_precision ? 6e-8 * std::abs(value) : 0;
                             return moment >= time.seconds_at(value - rounding) - 0.5 &&
                                    moment <= time.seconds_at(value + rounding) + 0.5;
                           });
    }

    /// The slice at that moment or else, as for monthly means, those within the month, day or hour.
    Indices indices_at_date(const SliceAxis &axis, const WrittenDate &written)
    {
      if (!axis.time)
        throw Complaint(
            folded(axis.units).find(" since ") == std::string::npos
                ? "is a date, and the axis has none"
                : "is a date, and the axis's origin, calendar or month_lengths is not understood");
      const TimeUnits &time = *axis.time;
      if (!exists(written.date, time.calendar))
        throw Complaint("is no day of the file's calendar");
      const double start = seconds_of(written.date, time.calendar) - written.zone;
      const double end =
          written.span > 0
              ? start + written.span
              : seconds_of({written.date.year, written.date.month + 1, 1}, time.calendar);

      Indices exact = indices_at_moment(axis, time, written);
      // Most software counts no leap seconds. Its slice for a midnight then lies just before that,
      // and the next one would be taken for the only slice of the day.
      if (exact.empty() && time.calendar.kind == Calendar::utc)
      {
        TimeUnits without_leaps = time;
        without_leaps.calendar = Calendar::gregorian;
        exact = indices_at_moment(axis, without_leaps, written);
      }
      return !exact.empty() ? exact
                            : indices_where(axis,
                                            [&](const double value)
                                            {
                                              const double at = std::round(time.seconds_at(value));
                                              return at >= start && at < end;
                                            });
    }

    Indices indices_at_value(const SliceAxis &axis, const double wanted, const double tolerance)
    {
      return indices_where(axis,
                           [&](const double value)
                           {
                             return std::abs(value - wanted) <= tolerance * std::abs(wanted) ||
                                    (axis.has_single_precision && std::abs(wanted) < 3e38 &&
                                     static_cast<float>(value) == static_cast<float>(wanted));
                           });
    }

    /// On an axis of time, a duration counts from the axis's origin.
    Indices indices_at_quantity(const SliceAxis &axis, const std::string &text)
    {
      std::size_t length = std::min(text.find_first_not_of("0123456789.+-eE"), text.size());
      while (length > 0 && !plain_number(text.substr(0, length)))
        --length;
      if (length == 0)
        return {};
      if (axis.units.empty())
        throw Complaint("has units, and the axis has none");
      const std::string own = axis.units.substr(0, folded(axis.units).find(" since "));
      const std::optional<double> factor = unit_factor(text.substr(length), own);
      if (!factor)
        throw Complaint("is not in units like the axis's, " + in_quotes(own));
      return indices_at_value(axis, *factor * parse_number(text.substr(0, length)), 1e-7);
    }

    std::string value_text(const SliceAxis &axis, const std::size_t index)
    {
      const auto date = axis.time ? axis.time->date_of(axis.values[index]) : std::nullopt;
      return date ? date_text(*date)
                  : rounded_text(axis.values[index], axis.has_single_precision ? 8 : 10);
    }
  } // namespace

  std::size_t SliceAxis::index_of(const std::string &value) const
  {
    const std::string word = folded(value);
    Indices matches;
    if (word == "first" || word == "last")
      matches = {word == "first" ? 0 : length - 1};
    else if (word.size() > 2 && word.front() == '[' && word.back() == ']')
    {
      const double index = plain_number(word.substr(1, word.size() - 2)).value_or(-1);
      if (index >= 0 && index < static_cast<double>(length) && index == std::floor(index))
        matches = {static_cast<std::size_t>(index)};
    }
    else if (const auto number = plain_number(word))
      matches = indices_at_value(*this, *number, 5e-10);
    else if (const auto date = parse_date(word))
      matches = indices_at_date(*this, *date);
    else
      matches = indices_at_quantity(*this, value);

    if (matches.size() != 1 || length == 0)
      throw Complaint(matches.size() > 1 ? "picks several slices" : "picks no slice");
    return matches[0];
  }

  std::string SliceAxis::words_for(const std::size_t index) const
  {
    return names[0] + "=" +
           (values.empty() ? "[" + std::to_string(index) + "]" : value_text(*this, index));
  }

  std::string SliceAxis::offer() const
  {
    if (length == 0)
      return names[0] + " is empty";
    std::vector<std::string> words;
    for (std::size_t k = 0; k < values.size(); ++k)
      if (values.size() <= (time ? 12 : 40) || k < 5 || k + 1 == values.size())
        words.push_back(value_text(*this, k));
      else if (k == 5)
        words.emplace_back("...");
    const std::string list = join(words) + (time || units.empty() ? "" : " (" + units + ")");
    return names[0] + " has " + (words.empty() ? "" : "the values " + list + ", at ") +
           "the indices [0] to [" + std::to_string(length - 1) + "]";
  }
} // namespace rkdleg::internal
