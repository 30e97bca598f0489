// The times of a data field's slices, in seconds from the start of the run.
#pragma once

#include "data/slice.h"

namespace rkdleg::internal
{
  /// If the data repeats, the slices are numbered on through all periods, and back.
  class Timeline
  {
  public:
    /// The data repeats if it holds one `period`, which may be 0. Throws a Complaint, which follows
    /// the field's name, if a time is missing or repeated.
    Timeline(const Moments &moments, double period);

    bool repeats() const { return period > 0; }

    /// Whether it is dated in the year 0 or 1, and so stands for any year.
    bool is_climatology() const;

    /// From its first slice to one step after its last, in s.
    double natural_period() const;

    /// The first slice from `first` to before `last` after which others seem to be missing.
    std::optional<long> hole_in(long first, long last) const;

    bool has_dates() const { return calendar.has_value(); }

    /// That of the first slice, as Time/Start date would have it.
    std::optional<Date> first_date() const;

    /// `start` is Gregorian. Throws a Complaint if the file's calendar lacks that day.
    void count_from(const Date &start);

    /// The value at a time is (1 - share) times that of a slice, plus share times that of the next.
    struct Place
    {
      long slice;
      double share;
    };

    /// Beyond the data, it is the nearest slice.
    Place place_of(double time) const;

    double time_of(long slice) const;

    /// Along the file's axis.
    std::size_t index_of(long slice) const { return order[within_period(slice)]; }

    /// Of the first slice after a time, or infinity.
    double next_after(double time) const;

    bool starts_after(double time) const;
    bool ends_before(double time) const;

    /// The slices in the file, without one that only closes the period.
    long size() const { return static_cast<long>(order.size()); }

    /// Its date in the file, or its time if there is none.
    std::string words_for(long slice) const;

  private:
    long within_period(const long slice) const { return (slice % size() + size()) % size(); }

    /// The indices in the file in the order of time, and their Moments::seconds.
    std::vector<std::size_t> order;
    std::vector<double> seconds;

    std::optional<Calendar> calendar;
    double period;

    /// Each slice's time in the run.
    std::vector<double> times;
  };
} // namespace rkdleg::internal
