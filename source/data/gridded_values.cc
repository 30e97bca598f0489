// How GriddedFiles reads and checks the values of a source.
#include "base/text.h"
#include "base/units.h"
#include "data/file_formats.h"
#include "data/gaps.h"
#include "data/gridded_file.h"
#include "data/netcdf_variables.h"
#include "data/unit_factor.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    /// No wind on Earth comes near this speed, in m/s.
    constexpr double fastest_wind = 300;

    /// Above any mountain in the solar system, and below the geopotential of the Earth's in
    /// m^2/s^2; above the level of 10 hPa, and below the geopotential of 500 hPa. In m.
    constexpr double highest_relief = 25e3, highest_level = 40e3;

    /// In m or m/s.
    double largest_of(const Quantity &quantity)
    {
      return quantity.is_wind                 ? fastest_wind
             : quantity.label == "topography" ? highest_relief
                                              : highest_level;
    }

    std::string unit_of(const Quantity &quantity)
    {
      return quantity.is_wind ? " m/s" : " m";
    }

    /// The nearest values would raise a masked ocean to the height of its coasts.
    std::string cure_for(const Gap &gap, const std::size_t n_points, const DataSource &source)
    {
      const auto declaration = cdo_declaration(gap, source.slice.packing, source.variable().name());
      if (!declaration)
        return "give them values, though not with CDO, which misreads this variable.";
      const std::size_t percent = 100 * gap.count / n_points;
      const bool is_mask = percent >= 10 && source.request.quantity.label == "topography";
      return (percent >= 10
                  ? "mind that they are " + std::to_string(percent) + "% of the points, and "
                  : "") +
             (is_mask ? "put them at sea level with: cdo -b F32 setmisstoc,0"
                      : "fill them with: cdo -b F32 setmisstonn") +
             *declaration + " " + shell_word(source.slice.file.location()) + " " + converted_name();
    }
  } // namespace

  Plausible plausible_for(const Quantity &quantity, const double factor)
  {
    return {quantity.is_wind ? 99. : 7777., largest_of(quantity) / std::abs(factor),
            !quantity.is_wind};
  }

  std::string digest_of(const LatLonData &data, const std::pair<double, double> range,
                        const std::string &unit)
  {
    return std::to_string(data.longitudes.size()) + " x " + std::to_string(data.latitudes.size()) +
           ": from " + rounded_text(range.first, 6) + " to " + rounded_text(range.second, 6) +
           ", area mean " + rounded_text(data.area_mean(), 6) + unit;
  }

  LatLonData GriddedFiles::read(const DataSource &source) const
  {
    LatLonData data = read_unchecked(source, source.slice.grid);
    refuse_gaps(source, data, -HUGE_VAL);
    data.values.transform([&](const double value) { return source.factor * value; });
    return data;
  }

  LatLonData GriddedFiles::read_unchecked(const DataSource &source, const GridAxes &points) const
  try
  {
    const Slice &slice = source.slice;
    require_room(source.variable().name(),
                 GridValues::bytes_for(points.size()) + slice.chunk_bytes(),
                 "coarsen it with: cdo gridboxmean,4,4 " + shell_word(slice.file.location()) + " " +
                     converted_name());
    slice.file.cache_chunks(slice.variable, 0);
    return slice.read(points);
  }
  catch (const RunError &error)
  {
    parameters.reject(context.path_parameter, std::string("which cannot be read. ") + error.what());
  }

  void GriddedFiles::require_room(const std::string &name, const double bytes,
                                  const std::string &cure) const
  {
    MemoryBudget *const budget = context.budget;
    if (budget == nullptr)
      return;
    if (bytes > budget->available - budget->kept)
      parameters.reject(context.path_parameter,
                        "whose " + name + " needs " + bytes_text(bytes) +
                            " of memory on each rank, and there are " +
                            bytes_text(std::max(budget->available - budget->kept, 0.)) +
                            ". Use fewer ranks a node, or " + cure);
    budget->passing = std::max(budget->passing, bytes);
  }

  std::vector<float> GriddedFiles::refuse_gaps(const DataSource &source, const LatLonData &data,
                                               const double floor) const
  {
    std::vector<float> accepted;
    for (const Gap &gap : find_gaps(data, source.slice.packing,
                                    plausible_for(source.request.quantity, source.factor)))
    {
      const std::string cure = cure_for(gap, data.values.size(), source);
      const bool is_floored = gap.marker && *gap.marker * source.factor <= floor;
      if (!is_floored && !gap.is_doubtful)
        parameters.reject(source.request.variable_parameter,
                          "but " + source.words() + " has " + gap.finding() +
                              (gap.marker
                                   ? "If they are real, give the variable a valid_range. Else "
                                   : "Give other data, or ") +
                              cure);
      context.report("warning: " + source.words() + " may have " + gap.finding() +
                     (is_floored ? "They are raised to the floor." : "They are taken as values.") +
                     " If that is wrong, " + cure);
      accepted.push_back(static_cast<float>(*gap.marker));
    }
    return accepted;
  }

  void GriddedFiles::report(const DataSource &source, const LatLonData &data) const
  {
    const Request &request = source.request;
    const auto range = data.values.range();
    const std::string digest = digest_of(data, range, unit_of(request.quantity));
    context.report("The " + request.quantity.label + " is " + source.words() + ", " + digest);
    ParameterStore::of(parameters).digests[request.quantity.label] = digest;
    if (const std::string &units = source.slice.unknown_time_units; !units.empty())
      context.report("warning: " + source.words() + " has no date, since its time in " +
                     in_quotes(units) +
                     ", its calendar or its month_lengths is not understood. Give the date in "
                     "Time/Start date.");
    if (!request.units_parameter.empty())
      doubt_units(source, range);
  }

  void GriddedFiles::doubt_units(const DataSource &source,
                                 const std::pair<double, double> range) const
  {
    const Request &request = source.request;
    const auto [low, high] = range;
    const bool has_stated_units = source.has_stated_units;
    const std::string &units = source.units, standard = source.variable().text("standard_name");
    const std::string cure = " If its units are not " + in_quotes(units) +
                             ", give the true ones in " + request.units_parameter + ".";
    const double extreme = -low > high ? low : high;
    const bool is_geopotential = standard == "geopotential" || standard == "surface_geopotential",
               is_height = standard == "geopotential_height" || standard == "surface_altitude";
    if (std::abs(extreme) > largest_of(request.quantity))
      context.report("warning: the " + request.quantity.label + " " + source.words() + " reaches " +
                     rounded_text(extreme) + unit_of(request.quantity) +
                     ", far beyond any on Earth." + cure);
    else if (!has_stated_units && units == "dm")
      context.report("warning: " + source.words() +
                     " is read in decimetres. Weather charts write dm for dam." + cure);
    else if (!has_stated_units && (unit_factor(units, "m") ? is_geopotential : is_height))
      context.report("warning: " + source.words() + " has the standard name " + standard +
                     ", which does not fit its units." + cure);
  }

  LatLonFunction GriddedFiles::function_of(const LatLonData &data, const LatLonFunction::Kind kind,
                                           const double resolution,
                                           const std::optional<double> floor) const
  {
    LatLonFunction function(data, kind, resolution, floor);
    if (context.budget != nullptr)
      context.budget->kept += function.bytes();
    return function;
  }
} // namespace rkdleg::internal
