// Gridded data that a caller holds in memory.
#pragma once

#include "data/data_field.h"
#include "data/gaps.h"
#include "data/grid_axes.h"

#include <rkdleg/data/gridded_array.h>

namespace rkdleg::internal
{
  /// Of an array with as many values as points, which are finite or NaN. Otherwise, or if it is on
  /// no grid, this throws a Complaint that follows the array's name.
  GridAxes axes_of(const GriddedArray &array);

  /// One time of it, in its own units.
  LatLonData slice_of(const GriddedArray &array, const GridAxes &axes, std::size_t index = 0);

  /// Throws a Complaint such as "has NaN at 10 E, 5 N. " and the `cure`, also for a marker that
  /// would be a gap in a file. For one that is in doubt, it returns the end of a warning.
  std::optional<std::string> refuse_gaps(const LatLonData &data, const Plausible &plausible,
                                         const std::string &cure);

  /// A global one with this value everywhere.
  GriddedArray uniform_array(double value, const std::string &units);

  class ArrayField final : public DataField
  {
  public:
    ArrayField(const std::string &name, const GriddedArray &array, std::optional<double> fallback,
               double period, double spacing, const std::string &subject);

    std::string survey(double end_time, const Report &report) const override;

  private:
    LatLonData load(long number) const override;
    Cures cures() const override { return {"Stop after", "a longer array to set_data()"}; }

    /// In SI units, and in the order of the array.
    std::vector<LatLonData> slices;

    std::optional<std::string> doubt;
  };
} // namespace rkdleg::internal
