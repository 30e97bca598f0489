#include "data/netcdf_variables.h"
#include "base/text.h"
#include "data/unit_factor.h"

#include <algorithm>
#include <cctype>
#include <set>

namespace rkdleg::internal
{
  namespace
  {
    bool is_among(const std::string &word, const std::set<std::string> &words)
    {
      return words.count(word) > 0;
    }

    /// Whether one of the words stands in a name such as "grid_center_lat" or "lat2d".
    bool has_word(std::string name, const std::set<std::string> &words)
    {
      std::replace_if(
          name.begin(), name.end(), [](const char c) { return std::isalpha(c & 0xff) == 0; }, ' ');
      const std::vector<std::string> parts = split(name, ' ');
      return std::any_of(parts.begin(), parts.end(),
                         [&](const std::string &part) { return is_among(part, words); });
    }
  } // namespace

  Role role_of(const NetcdfFile &file, const int variable)
  {
    const std::string standard = file.text(variable, "standard_name"),
                      name = folded(file.name(variable));
    const std::string units = folded(file.text(variable, "units")),
                      axis = folded(file.text(variable, "axis"));
    if (is_among(standard, {"grid_longitude", "grid_latitude"}) || is_among(name, {"rlon", "rlat"}))
      return Role::rotated;

    // CF allows degrees_east, degree_E, degreesE and the like.
    const bool in_degrees = units.rfind("deg", 0) == 0;
    const std::size_t end = units.rfind("degrees", 0) == 0  ? 7
                            : units.rfind("degree", 0) == 0 ? 6
                                                            : 3;
    const std::string towards =
        in_degrees ? units.substr(std::min(units.find_first_not_of("_ ", end), units.size())) : "";
    if (standard == "longitude" || is_among(towards, {"e", "east", "w", "west"}) ||
        is_among(name, {"lon", "longitude"}) || (in_degrees && axis == "x"))
      return Role::longitude;
    if (standard == "latitude" || is_among(towards, {"n", "north", "s", "south"}) ||
        is_among(name, {"lat", "latitude"}) || (in_degrees && axis == "y"))
      return Role::latitude;

    if (units.empty() || (in_degrees && towards.empty()) || units.rfind("rad", 0) == 0)
    {
      // GMT may say no more of x and y than their long names.
      if (const std::string label = folded(file.text(variable, "long_name"));
          is_among(name, {"x", "y"}) && is_among(label, {"longitude", "latitude"}))
        return label == "longitude" ? Role::longitude : Role::latitude;
      if (name == "long" ||
          has_word(name, {"lon", "lons", "longitude", "longitudes", "xlon", "xlong"}))
        return Role::longitude;
      if (has_word(name, {"lat", "lats", "latitude", "latitudes", "xlat", "ylat"}))
        return Role::latitude;
    }
    const bool is_on_map =
        standard.rfind("projection_", 0) == 0 ||
        (file.dimensions(variable).size() == 1 &&
         (is_among(name, {"x", "y"}) || is_among(axis, {"x", "y"})) && unit_factor(units, "m"));
    return is_on_map ? Role::projected : Role::none;
  }

  bool is_flat_grid(const NetcdfFile &file, const int variable)
  {
    const auto is_pair = [&](const char *const name)
    {
      const std::optional<int> found = file.find(name);
      return found && file.is_numeric(*found) && file.dimensions(*found).size() == 1 &&
             file.length(file.dimensions(*found)[0]) == 2;
    };
    return file.name(variable) == "z" && file.dimensions(variable).size() == 1 &&
           is_pair("x_range") && is_pair("y_range") && is_pair("dimension");
  }

  std::vector<int> data_variables(const NetcdfFile &file)
  {
    std::set<std::string> bounds;
    std::set<std::vector<int>> with_longitude, with_latitude;
    std::vector<Role> roles(file.n_variables());
    for (int variable = 0; variable < file.n_variables(); ++variable)
    {
      bounds.insert({file.text(variable, "bounds"), file.text(variable, "climatology")});
      roles[variable] = role_of(file, variable);
      if (roles[variable] == Role::longitude || roles[variable] == Role::latitude)
        (roles[variable] == Role::longitude ? with_longitude : with_latitude)
            .insert(file.dimensions(variable));
    }

    std::vector<int> variables;
    for (int variable = 0; variable < file.n_variables(); ++variable)
    {
      const std::vector<int> dimensions = file.dimensions(variable);
      const bool is_on_points =
          !dimensions.empty() &&
          (!file.text(variable, "coordinates").empty() ||
           (with_longitude.count(dimensions) > 0 && with_latitude.count(dimensions) > 0));
      if (file.is_numeric(variable) && roles[variable] == Role::none &&
          bounds.count(file.name(variable)) == 0 &&
          (dimensions.size() > 1 || is_on_points || is_flat_grid(file, variable)))
        variables.push_back(variable);
    }
    return variables;
  }

  std::string units_of(const NetcdfFile &file, const int variable)
  {
    std::string units = file.text(variable, "units");
    if (units.empty() && is_flat_grid(file, variable) && file.find("z_range"))
      units = file.text(file.variable("z_range"), "units");
    return units.empty() ? file.text(variable, "unit") : units;
  }

  std::vector<std::string> field_descriptions(const NetcdfFile &file)
  {
    std::vector<std::string> entries;
    for (const int variable : data_variables(file))
    {
      std::vector<std::string> dimensions;
      for (const int dimension : file.dimensions(variable))
        dimensions.push_back(file.dimension_name(dimension));
      const std::string units = units_of(file, variable);
      entries.push_back(file.name(variable) + "(" + join(dimensions) + ")" +
                        (units.empty() ? "" : " in " + units));
    }
    return entries;
  }
} // namespace rkdleg::internal
