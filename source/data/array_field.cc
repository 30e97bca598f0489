#include "data/array_field.h"
#include "base/text.h"
#include "base/units.h"
#include "data/unit_factor.h"

namespace rkdleg::internal
{
  namespace
  {
    std::string place_in(const GriddedArray &array, const std::size_t index)
    {
      const std::size_t n = array.longitudes.size();
      return place_text(array.longitudes[index % n] * degree,
                        array.latitudes[index / n % array.latitudes.size()] * degree);
    }
  } // namespace

  GridAxes axes_of(const GriddedArray &array)
  {
    const std::vector<double> &values = array.values;
    const std::size_t n_points = array.longitudes.size() * array.latitudes.size() *
                                 std::max<std::size_t>(array.times.size(), 1);
    if (values.size() != n_points)
      throw Complaint("has " + std::to_string(values.size()) + " values for " +
                      std::to_string(n_points) +
                      " points. Give one for each longitude, latitude and time.");
    if (const auto found = std::find_if(values.begin(), values.end(),
                                        [](const double value) { return std::isinf(value); });
        found != values.end())
      throw Complaint("is infinite at " + place_in(array, found - values.begin()) +
                      ". Give finite values.");
    try
    {
      return any_axes({"lon", 1, array.longitudes}, {"lat", 0, array.latitudes});
    }
    catch (const Complaint &complaint)
    {
      throw Complaint(complaint.what() +
                      std::string(". Give it a grid of longitudes and latitudes, in degrees."));
    }
  }

  LatLonData slice_of(const GriddedArray &array, const GridAxes &axes, const std::size_t index)
  {
    LatLonData data = {axes.longitude.angles, axes.latitude.angles, GridValues(axes.size()),
                       axes.is_periodic};
    std::size_t next = 0;
    for (const std::size_t j : axes.latitude.indices)
      for (const std::size_t i : axes.longitude.indices)
        data.values.set(
            next++, array.values[(index * axes.latitude.length + j) * axes.longitude.length + i]);
    return data;
  }

  std::optional<std::string> gap_in(const GriddedArray &array)
  {
    const auto found = std::find_if(array.values.begin(), array.values.end(),
                                    [](const double value) { return std::isnan(value); });
    if (found == array.values.end())
      return std::nullopt;
    return "NaN at " + place_in(array, found - array.values.begin());
  }

  GriddedArray uniform_array(const double value, const std::string &units)
  {
    return {{0, 90, 180, 270}, {-67.5, -22.5, 22.5, 67.5}, std::vector<double>(16, value), units};
  }

  ArrayField::ArrayField(const std::string &name, GriddedArray given,
                         const std::optional<double> fallback, const double period,
                         const double spacing, const std::string &subject)
      : DataField(name, spacing, fallback, subject), array(std::move(given))
  {
    try
    {
      axes = axes_of(array);
      if (array.times.size() > 1)
        timeline.emplace(Moments{array.times, std::nullopt}, period);
    }
    catch (const Complaint &complaint)
    {
      reject(complaint.what());
    }
    is_global = axes.is_global;

    const std::string with_else =
        "or give the field an else in Data/Fields, as in " + in_quotes(name + " = 0 else 0") + ".";
    if (!fallback && !is_global)
      reject("is on a regional grid. Give a global one, " + with_else);
    if (const std::optional<std::string> gap = gap_in(array); gap && !fallback)
      reject("has " + *gap + ". Fill its gaps, " + with_else);
    const std::optional<ToSi> to_si = conversion_to_si(array.units);
    if (!to_si)
      reject("has the units " + in_quotes(array.units) +
             ", which are not understood. Give it units such as hPa, mm/h or degC, or 1 to take "
             "the values as they are.");
    for (double &value : array.values)
      value = to_si->factor * value + to_si->offset;
  }

  LatLonData ArrayField::load(const long number) const
  {
    return slice_of(array, axes, timeline ? timeline->index_of(number) : 0);
  }

  std::string ArrayField::survey(double, const Report &) const
  {
    const auto [low, high] = load(0).values.range();
    return "from " + rounded_text(low, 6) + " to " + rounded_text(high, 6);
  }
} // namespace rkdleg::internal
