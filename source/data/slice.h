#pragma once

#include "data/latlon_data.h"
#include "data/netcdf_grid.h"
#include "data/packing.h"
#include "data/selection.h"

namespace rkdleg::internal
{
  /// The part of a variable that covers the sphere, or a region of it, once.
  class Slice
  {
  public:
    /// Throws a Complaint as NetcdfGrid does. What the selection lacks is its problem().
    Slice(const NetcdfFile &file, int variable, Selection &selection, GridExtent extent);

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

    /// For each of the variable's dimensions, the index that is picked, or 0.
    NetcdfFile::Shape start;
    std::vector<std::string> picks;
  };
} // namespace rkdleg::internal
