// Gridded data that a caller holds in memory.
#pragma once

#include "data/data_field.h"
#include "data/grid_axes.h"

#include <rkdleg/data/gridded_array.h>

namespace rkdleg::internal
{
  /// Of an array with as many values as points, which are finite or NaN. Otherwise, or if it is on
  /// no grid, this throws a Complaint that follows the array's name.
  GridAxes axes_of(const GriddedArray &array);

  /// One time of it, in its own units.
  LatLonData slice_of(const GriddedArray &array, const GridAxes &axes, std::size_t index = 0);

  /// The first NaN among its values, as in "NaN at 10 E, 5 N", if there is one.
  std::optional<std::string> gap_in(const GriddedArray &array);

  /// A global one with this value everywhere.
  GriddedArray uniform_array(double value, const std::string &units);

  class ArrayField final : public DataField
  {
  public:
    ArrayField(const std::string &name, GriddedArray array, std::optional<double> fallback,
               double period, double spacing, const std::string &subject);

    std::string survey(double end_time, const Report &report) const override;

  private:
    LatLonData load(long number) const override;
    std::string more_data() const override { return "a longer array to set_data()"; }

    /// In SI units.
    GriddedArray array;
    GridAxes axes;
  };
} // namespace rkdleg::internal
