#pragma once

#include "data/latlon_data.h"
#include "data/netcdf_grid.h"
#include "data/packing.h"
#include "data/selection.h"

namespace rkdleg::internal
{
  /// When the slices along an axis of time hold.
  struct Moments
  {
    /// As seconds_of() counts them or, without a calendar, from the start of the run.
    std::vector<double> seconds;
    std::optional<Calendar> calendar;
  };

  /// The part of a variable that covers the sphere, or a region of it, once.
  class Slice
  {
  public:
    /// Throws a Complaint as NetcdfGrid does. What the selection lacks is its problem(). One that
    /// `follows_time` needs no choice along an axis of time, and can move along that.
    Slice(const NetcdfFile &file, int variable, Selection &selection, GridExtent extent,
          bool follows_time = false);

    /// Of each index along the axis that it follows. They are empty if there is no such axis.
    Moments moments() const;
    bool follows_time() const { return time_place.has_value(); }
    void move_to(const std::size_t index) { start[*time_place] = index; }

    /// At the points of `grid`, or at some of them. It is unpacked, in the file's units, and NaN
    /// where the file declares a gap.
    LatLonData read(const GridAxes &points) const;

    /// The memory that read() needs besides its result.
    double chunk_bytes() const;

    /// Such as "z, level=500".
    std::string words() const;

    /// In the file's calendar, if the file gives one.
    std::optional<CalendarDate> date() const;

    /// Of its level, in Pa, if it is on one.
    std::optional<double> pressure;

    /// Those of an axis of time whose dates are not understood.
    std::string unknown_time_units;

    const NetcdfFile &file;
    const int variable;
    const NetcdfGrid grid;
    const Packing packing;

  private:
    /// The variables with no dimension but the further ones that may say where the slice lies.
    std::vector<int> coordinates() const;

    /// A coordinate's value at each index along the axis of time, or its only one.
    std::vector<double> values_of(int coordinate) const;

    /// The same for the dates. There are none if the file gives none.
    Moments dates() const;

    /// For each of the variable's dimensions, the index that is picked, or 0.
    NetcdfFile::Shape start;
    std::vector<std::string> picks;

    /// Of the axis that it follows: its place among the dimensions and, if its coordinate counts
    /// from no date, that in seconds.
    std::optional<std::size_t> time_place;
    std::vector<double> durations;
  };
} // namespace rkdleg::internal
