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

  std::optional<std::string> refuse_gaps(const LatLonData &data, const Plausible &plausible,
                                         const std::string &cure)
  {
    std::optional<std::string> doubt;
    for (const Gap &gap : find_gaps(data, {}, plausible))
    {
      const std::string what = gap.marker           ? "the marker " + rounded_text(*gap.marker, 7)
                               : gap.reason.empty() ? "NaN"
                                                    : "a value of 1e10 or more in size";
      if (!gap.is_doubtful)
        throw Complaint("has " + what + " at " + gap.first_place + ". " + cure);
      doubt = "may have " + what + " for missing values, which is taken as a value.";
    }
    return doubt;
  }

  GriddedArray uniform_array(const double value, const std::string &units)
  {
    return {{0, 90, 180, 270}, {-67.5, -22.5, 22.5, 67.5}, std::vector<double>(16, value), units};
  }

  ArrayField::ArrayField(const std::string &name, const GriddedArray &array,
                         const std::optional<double> fallback, const double period,
                         const double spacing, const std::string &subject)
      : DataField(name, spacing, fallback, subject)
  {
    const std::string with_else =
        "or give the field an else in Data/Fields, as in " + in_quotes(name + " = 0 else 0") + ".";
    const std::optional<ToSi> to_si = conversion_to_si(array.units);
    if (!to_si)
      reject("has the units " + in_quotes(array.units) +
             ", which are not understood. Give it units such as hPa, mm/h or degC, or 1 to take "
             "the values as they are.");
    try
    {
      const GridAxes axes = axes_of(array);
      is_global = axes.is_global;
      if (!fallback && !is_global)
        reject("is on a regional grid. Give a global one, " + with_else);
      if (array.times.size() > 1)
        timeline.emplace(Moments{array.times, std::nullopt}, period);
      for (std::size_t index = 0; index < std::max<std::size_t>(array.times.size(), 1); ++index)
      {
        LatLonData &data = slices.emplace_back(slice_of(array, axes, index));
        if (fallback)
          GapRule{{}, any_quantity, std::nullopt}.blank(data);
        else if (auto found = refuse_gaps(data, any_quantity, "Fill its gaps, " + with_else))
          doubt = std::move(found);
        data.values.transform([&](const double value)
                              { return to_si->factor * value + to_si->offset; });
      }
    }
    catch (const Complaint &complaint)
    {
      reject(complaint.what());
    }
  }

  LatLonData ArrayField::load(const long number) const
  {
    return slices[timeline ? timeline->index_of(number) : 0];
  }

  std::string ArrayField::survey(double, const Report &report) const
  {
    if (doubt)
      report("warning: the array for " + name + " " + *doubt);
    const auto [low, high] = load(0).values.range();
    return "from " + rounded_text(low, 6) + " to " + rounded_text(high, 6);
  }
} // namespace rkdleg::internal
