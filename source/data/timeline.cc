#include "data/timeline.h"
#include "base/text.h"
#include "base/units.h"

#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    /// Times in files are rounded. They may miss the run's ends by this share of their spacing.
    constexpr double rounding_of_times = 1e-3;
  } // namespace

  Timeline::Timeline(const Moments &moments, const double period)
      : order(moments.seconds.size()), calendar(moments.calendar), period(period)
  {
    const std::vector<double> &given = moments.seconds;
    for (std::size_t k = 0; k < given.size(); ++k)
      if (!std::isfinite(given[k]) || (calendar && !date_at(given[k], *calendar)))
        throw Complaint("has no time at the index [" + std::to_string(k) +
                        "]. Give it one, or leave that slice out.");
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](const std::size_t a, const std::size_t b) { return given[a] < given[b]; });
    double widest = 0;
    for (const std::size_t index : order)
    {
      const double gap = seconds.empty() ? 0 : given[index] - seconds.back();
      seconds.push_back(given[index]);
      if (seconds.size() > 1 && gap < 2e-3)
        throw Complaint("has two slices at " + words_for(static_cast<long>(seconds.size()) - 1) +
                        ". Leave one out.");
      widest = std::max(widest, gap);
    }

    const double span = seconds.back() - seconds.front(), margin = rounding_of_times * widest;
    if (span > period + margin || period - span > 2 * widest)
      this->period = 0;
    else if (span >= period - margin)
    {
      order.pop_back();
      seconds.pop_back();
    }
    times = seconds;
  }

  bool Timeline::is_climatology() const
  {
    return calendar && date_at(seconds[0], *calendar)->year <= 1;
  }

  double Timeline::natural_period() const
  {
    return std::round((seconds.back() - seconds[0]) * (1 + 1. / static_cast<double>(size() - 1)));
  }

  std::optional<long> Timeline::hole_in(const long first, const long last) const
  {
    // Uneven times may be meant, so a step counts only between two that are alike.
    const auto step_after = [&](const long slice) { return time_of(slice + 1) - time_of(slice); };
    for (long slice = std::max(first, 1L); slice < std::min(last, size() - 2); ++slice)
      if (const double before = step_after(slice - 1), after = step_after(slice + 1);
          step_after(slice) > 1.5 * before && std::abs(after - before) < 0.15 * before)
        return slice;
    return std::nullopt;
  }

  std::optional<Date> Timeline::first_date() const
  {
    if (!calendar)
      return std::nullopt;
    Date date = *date_at(seconds[0], *calendar);
    if (!is_climatology())
      return in_gregorian({date, *calendar});
    date.year = Date().year;
    return in_gregorian({date, Calendar::model});
  }

  void Timeline::count_from(const Date &start)
  {
    if (!calendar)
      return;

    // In a model's calendar, and in a climatology, the start keeps its numbers. Otherwise each date
    // is first made Gregorian, so that leap seconds do not count.
    const bool keeps_numbers = calendar->kind == Calendar::model || is_climatology();
    Date own = start;
    if (is_climatology() && start.year >= 1000)
      own.year = date_at(seconds[0], *calendar)->year;
    if (keeps_numbers && !exists(own, *calendar))
      throw Complaint("has a calendar without the day " + date_text(start) +
                      ". Set Time/Start date to another.");
    const double origin = seconds_of(own, keeps_numbers ? *calendar : Calendar::gregorian);
    for (std::size_t k = 0; k < seconds.size(); ++k)
    {
      const double whole = std::round(seconds[k]);
      const std::optional<Date> date =
          keeps_numbers ? std::nullopt : in_gregorian({*date_at(whole, *calendar), *calendar});
      times[k] = (date ? seconds_of(*date, Calendar::gregorian) : whole) - origin +
                 std::round(1e3 * (seconds[k] - whole)) / 1e3;
    }
  }

  double Timeline::time_of(const long slice) const
  {
    const long own = within_period(slice), periods = (slice - own) / size();
    return times[own] + period * static_cast<double>(periods);
  }

  Timeline::Place Timeline::place_of(const double time) const
  {
    const double periods = period > 0 ? std::floor((time - times[0]) / period) : 0;
    const long slice =
        size() * static_cast<long>(periods) - 1 +
        (std::upper_bound(times.begin(), times.end(), time - period * periods) - times.begin());
    if (period == 0 && (slice < 0 || slice == size() - 1))
      return {std::max(slice, 0L), 0};

    // A step that ends on a slice may miss it by a rounding error, and must not need another.
    const double from = time_of(slice), to = time_of(slice + 1), margin = 1e-12 * std::abs(time);
    return to - time <= margin
               ? Place{slice + 1, 0}
               : Place{slice, time - from <= margin ? 0 : (time - from) / (to - from)};
  }

  double Timeline::next_after(const double time) const
  {
    const long next = place_of(time).slice + 1;
    return period > 0 || next < size() ? time_of(next) : HUGE_VAL;
  }

  bool Timeline::starts_after(const double time) const
  {
    return period == 0 && time < times[0] - rounding_of_times * (times[1] - times[0]);
  }

  bool Timeline::ends_before(const double time) const
  {
    return period == 0 &&
           time > times.back() + rounding_of_times * (times.back() - times[size() - 2]);
  }

  std::string Timeline::words_for(const long slice) const
  {
    const double own = seconds[within_period(slice)];
    return calendar ? date_text(*date_at(own, *calendar)) : duration_text(own);
  }
} // namespace rkdleg::internal
