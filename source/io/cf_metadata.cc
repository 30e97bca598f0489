#include "io/cf_metadata.h"

#include <netcdf.h>

#include <cstdio>
#include <ctime>

namespace rkdleg::internal
{
  std::string read_time_units(const Parameters &parameters)
  {
    const std::string name = "Time/Start date";
    std::string text = parameters.text(name);
    if (!text.empty() && text.back() == 'Z')
      text.pop_back();
    for (const char *format :
         {"%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S"})
    {
      std::tm date = {};
      const char *const end = ::strptime(text.c_str(), format, &date);
      const int day_of_month = date.tm_mday;
      ::timegm(&date); // moves 30 February into March
      if (end != nullptr && *end == '\0' && text.find('-') == 4 && date.tm_mday == day_of_month)
      {
        std::array<char, 64> units = {};
        std::strftime(units.data(), units.size(), "-%m-%d %H:%M:%S", &date);
        return "seconds since " + text.substr(0, 4) + units.data();
      }
    }
    parameters.reject(
        name,
        R"(which is not a date. Write year-month-day, as in "2000-01-31" or "2000-01-31 12:00".)");
  }

  int describe_run(NetcdfFile &file, const std::string &conventions, const std::string &time_units,
                   const OutputSeries &series)
  {
    file.set(NetcdfFile::global, {{"Conventions", conventions},
                                  {"title", "Shallow water flow on the sphere"},
                                  {"source", "rkdleg " RKDLEG_VERSION},
                                  {"history", "Written by rkdleg " RKDLEG_VERSION
                                              ", with the parameter file in rkdleg_parameters"},
                                  {"rkdleg_parameters", series.parameter_text()}});
    const int time = file.add_dimension("time", NC_UNLIMITED);
    file.add_variable("time", NC_DOUBLE, {time},
                      {{"standard_name", "time"},
                       {"long_name", "time"},
                       {"units", time_units},
                       {"calendar", "proleptic_gregorian"},
                       {"axis", "T"}});
    return time;
  }

  NetcdfFile::Attributes attributes_of(const Field field)
  {
    const FieldDescription &description = describe(field);
    return {{"standard_name", description.standard_name},
            {"long_name", description.long_name},
            {"units", description.units}};
  }

  NetcdfFile::Attributes coordinate_attributes(const unsigned int direction)
  {
    const std::string name = direction == 0 ? "longitude" : "latitude";
    return {{"standard_name", name},
            {"long_name", name},
            {"units", direction == 0 ? "degrees_east" : "degrees_north"}};
  }
} // namespace rkdleg::internal
