#include "cases/file_case.h"
#include "base/text.h"
#include "data/start_date.h"
#include "input/parameter_use.h"
#include "input/paths.h"

namespace rkdleg::internal
{
  namespace
  {
    using Smoothing = LatLonFunction::Kind;

    Request surface_request()
    {
      return {
          {"surface",
           false,
           {"geopotential_height", "geopotential"},
           {"surface", "hgt", "z", "zg", "gh", "height", "h", "phi", "z3", "z500", "geopotential"},
           {"geopotential height", "geopotential_height", "geopoth", "zg500", "h500",
            "sea_surface_height_above_geoid", "sea_surface_height_above_mean_sea_level", "eta",
            "ssh", "zos", "depth", "thickness"}},
          "Case/File/Surface variable",
          "Case/File/Surface units"};
    }

    /// With "east", "u" and "zonal", or their northward likes.
    Request wind_request(const std::string &towards, const std::string &u, const std::string &zonal)
    {
      const std::string eastward = folded(towards) + "ward";
      return {{eastward + " wind",
               true,
               {eastward + "_wind"},
               {eastward + "_wind", u, u + "a", u + "wnd", u + "grd", u + "_component_of_wind"},
               {eastward + "_sea_water_velocity", u + "wind", u + "_wind", u + "vel", u + "as",
                u + "10", u + "500", eastward + " wind", zonal + " wind", zonal + " velocity",
                u + " component of wind", u + "-component of wind"}},
              "Case/File/" + towards + "ward wind variable",
              "Case/File/Wind units"};
    }

    /// Warns of sources that do not belong together.
    void compare_sources(const std::vector<DataSource> &sources, const CaseContext &context)
    {
      std::vector<std::string> dates;
      for (std::size_t k = 0; k < sources.size(); ++k)
      {
        const DataSource &source = sources[k];
        const std::optional<CalendarDate> own = source.slice.date();
        dates.push_back(own ? date_text(in_gregorian(*own).value_or(own->date)) : "");
        const std::string label = source.request.quantity.label,
                          standard = source.variable().text("standard_name");
        if (source.request.quantity.is_wind &&
            standard.rfind(label == "eastward wind" ? "northward" : "eastward", 0) == 0)
          context.report("warning: the " + label + " is " + source.words() +
                         ", whose standard name is " + standard + ". Check " +
                         source.request.variable_parameter + ".");
        for (std::size_t before = 0; before < k; ++before)
        {
          const Slice &a = sources[before].slice, &b = source.slice;
          const char *const difference =
              !dates[before].empty() && !dates[k].empty() && dates[before] != dates[k]
                  ? "of different dates"
              : a.pressure && b.pressure && std::abs(*a.pressure - *b.pressure) > 1e-4 * *a.pressure
                  ? "on different levels"
              : &a.file == &b.file && a.variable == b.variable ? "the same"
                                                               : nullptr;
          if (difference != nullptr)
          {
            context.report("warning: the " + sources[before].request.quantity.label + " (" +
                           sources[before].words() + ") and the " + label + " (" + source.words() +
                           ") are " + difference + ". Check the variables and Case/File/Select.");
            break;
          }
        }
      }
    }

    /// Lets Time/Start date = auto stand for the date of the first source that has one.
    void follow_date(const std::vector<DataSource> &sources, const CaseContext &context)
    {
      for (const DataSource &source : sources)
        if (const std::optional<CalendarDate> own = source.slice.date(); own && own->date.year > 0)
        {
          if (const std::optional<Date> date = in_gregorian(*own))
            set_auto_value(context.parameters, start_date_name, date_text(*date));
          else if (!is_changed(context.parameters, start_date_name))
            context.report("warning: the date " + date_text(own->date) +
                           " is not in the Gregorian calendar of the output, which starts at "
                           "2000-01-01 instead. Set Time/Start date to choose another.");
          return;
        }
    }
  } // namespace

  void FileCase::declare_parameters(Parameters &parameters)
  {
    const ParameterType variable = ParameterType::text().or_word("auto");
    parameters.declare(
        "Case/File/Path", "", ParameterType::input_file(),
        "A NetCDF file on a global latitude-longitude grid, or several, separated by "
        "commas. Each variable is looked for in all.");
    parameters.declare(
        "Case/File/Surface variable", "auto", variable,
        "A height or a geopotential. auto goes by CF standard names, and then by usual names.");
    declare_added(
        parameters, "Case/File/Surface is", ParameterType::choice({"surface", "depth", "anomaly"}),
        "surface; depth, to which the bottom is added; or anomaly, to which Mean surface is "
        "added. auto goes by the file's attributes.");
    declare_added(parameters, "Case/File/Surface units", ParameterType::text(),
                  "Such as m, dam or m2/s2. They win over the file's.");
    parameters.declare("Case/File/Eastward wind variable", "auto", variable.or_word("none"),
                       "none is calm.");
    parameters.declare("Case/File/Northward wind variable", "auto", variable.or_word("none"),
                       "none is calm.");
    declare_added(parameters, "Case/File/Wind units", ParameterType::text(),
                  "Such as m/s, cm/s or kt. They win over the file's.");
    parameters.declare("Case/File/Select", "", ParameterType::text(),
                       "One slice of each further dimension, such as: level=500 hPa, "
                       "time=2023-01-15T12:00, member=[2], step=first");
    parameters.declare("Case/File/Balance", "none",
                       ParameterType::choice({"none", "surface from wind"}),
                       "none, or surface from wind, which solves the nonlinear balance equation "
                       "for the surface.");
    parameters.declare("Case/File/Mean surface", "10000", ParameterType::number(),
                       "Of a balanced surface, or of an anomaly, in m.");
  }

  FileCase::FileCase(const CaseContext &context)
  {
    Parameters &parameters = context.parameters;
    const bool is_balanced = parameters.choice("Case/File/Balance") != "none";
    std::vector<Request> requests;
    if (is_balanced)
    {
      datum = parameters.number("Case/File/Mean surface");
      for (const char *const name : {"variable", "is", "units"})
        set_aside(parameters, std::string("Case/File/Surface ") + name,
                  "Case/File/Balance makes the surface from the wind");
    }
    else
      requests.push_back(surface_request());
    const std::size_t n_heights = requests.size();
    for (const Request &wind :
         {wind_request("East", "u", "zonal"), wind_request("North", "v", "meridional")})
      if (!parameters.is(wind.variable_parameter, "none"))
        requests.push_back(wind);
    if (requests.size() == n_heights)
      set_aside(parameters, "Case/File/Wind units", "both wind variables are none");

    GriddedFiles files(input_files(parameters, "Case/File/Path"),
                       {parameters, "Case/File/Path", "Case/File/Select", context.planet.gravity,
                        context.report, context.budget});
    const std::vector<DataSource> sources = files.find(requests);
    const std::optional<LatLonData> own_bottom = !has_topography(parameters)
                                                     ? read_bottom(files, context)
                                                 : is_balanced ? std::nullopt
                                                               : bottom_beside(sources[0], files);
    files.finish();

    for (const DataSource &source : sources)
      if (source.request.quantity.is_wind)
      {
        const LatLonData data = files.read(source);
        files.report(source, data);
        (source.request.quantity.label == "eastward wind" ? eastward : northward) =
            files.function_of(data, Smoothing::wind, context.resolution);
      }
      else
        read_heights(files, source, own_bottom, context);
    if (has_topography(parameters))
      topography.emplace(context, are_depths);
    compare_sources(sources, context);
    follow_date(sources, context);
  }

  Flow FileCase::flow(const Position &p, double) const
  {
    const double base = !are_depths ? datum : topography ? topography->under_depths(p) : bottom(p);
    return {base + (heights ? (*heights)(p) : 0), eastward ? (*eastward)(p) : 0,
            northward ? (*northward)(p) : 0};
  }

  double FileCase::bottom(const Position &position) const
  {
    return topography ? (*topography)(position) : ground ? (*ground)(position) : 0;
  }
} // namespace rkdleg::internal
