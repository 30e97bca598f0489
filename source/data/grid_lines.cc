#include "data/grid_lines.h"
#include "base/text.h"
#include "data/netcdf_variables.h"
#include "data/packing.h"

#include <rkdleg/geometry/position.h>

#include <map>

namespace rkdleg::internal
{
  namespace
  {
    GridLine scaled_line(GridLine line, const double factor)
    {
      for (double &value : line.degrees)
        value *= factor;
      return line;
    }

    /// The rows run from the north. The ranges are those of the points, or of the cells around
    /// them.
    GridReadings flat_readings(const NetcdfFile &file, const int variable)
    {
      const auto pair_in = [&](const char *name)
      { return coordinate_values(file, file.variable(name)); };
      const std::vector<double> counts = pair_in("dimension");
      if (counts[0] * counts[1] != static_cast<double>(file.length(file.dimensions(variable)[0])) ||
          !(std::min(counts[0], counts[1]) >= 1))
        return {{}, "does not have the size that its variable dimension gives"};

      std::vector<double> offset = file.numbers(variable, "node_offset");
      if (offset.empty())
        offset = file.numbers(NetcdfFile::global, "node_offset");
      const std::vector<double> x = pair_in("x_range"), y = pair_in("y_range"),
                                spacing = file.find("spacing") ? pair_in("spacing")
                                                               : std::vector<double>();
      const bool has_cells = spacing.empty() ? !offset.empty() && offset[0] == 1
                                             : std::abs(x[1] - x[0]) / spacing[0] > counts[0] - 0.5;
      const auto line = [&](const char *name, const double from, const double to, const double n)
      {
        GridLine result = {name, 0, std::vector<double>(static_cast<std::size_t>(n))};
        for (std::size_t k = 0; k < result.degrees.size(); ++k)
          result.degrees[k] = from + (to - from) *
                                         (static_cast<double>(k) + (has_cells ? 0.5 : 0)) /
                                         (has_cells ? n : n - 1);
        return result;
      };
      return {{{line("x_range", x[0], x[1], counts[0]), line("y_range", y[1], y[0], counts[1])}},
              ""};
    }

    /// The coordinates whose dimensions are all among a variable's.
    class Coordinates
    {
    public:
      Coordinates(const NetcdfFile &file, const int variable)
          : file(file), dimensions(file.dimensions(variable))
      {
        for (int other = 0; other < file.n_variables(); ++other)
        {
          const std::vector<int> own = dimensions_of(other);
          if (!file.is_numeric(other) || own.empty() || other == variable ||
              std::any_of(own.begin(), own.end(),
                          [&](const int d) { return place_of(d) == dimensions.size(); }))
            continue;
          const Role role = role_of(file, other);
          const std::string units = folded(file.text(other, "units"));
          const bool names_dimension = file.name(other) == file.dimension_name(own[0]);
          if (own.size() > 1)
            on_planes.emplace(role, other);
          else if (on_lines.count(role) == 0 || names_dimension)
            on_lines[role] = other;
          if (own.size() == 1 && role == Role::none &&
              (names_dimension || file.name(other).size() == 1) &&
              (units.empty() || units == "1" || units.rfind("deg", 0) == 0 ||
               units.rfind("rad", 0) == 0))
            bare.push_back(other);
        }
      }

      /// Of a coordinate with two dimensions, the line along one, if it is the same all over.
      std::optional<GridLine> line_of(const int coordinate) const
      {
        const std::vector<int> own = dimensions_of(coordinate);
        const std::string units = folded(file.text(coordinate, "units"));
        const auto ends_in = [&](const std::string &end)
        { return units.size() > end.size() && units.substr(units.size() - end.size()) == end; };
        const double factor = units.rfind("rad", 0) == 0 ? 1 / degree
                              : ends_in("west") || ends_in("south") || ends_in("w") || ends_in("_s")
                                  ? -1
                                  : 1;
        if (own.size() == 1)
          return scaled_line(
              {file.name(coordinate), place_of(own[0]), coordinate_values(file, coordinate)},
              factor);

        for (std::size_t along = 0; along < 2 && own.size() == 2; ++along)
        {
          const std::size_t n_lines = file.length(own[1 - along]);
          NetcdfFile::Shape start = {0, 0}, count = {1, 1};
          count[along] = file.length(own[along]);
          std::vector<double> first;
          bool is_same = n_lines > 0;
          for (std::size_t k = 0; k <= 16 && is_same; ++k)
          {
            start[1 - along] = (n_lines - 1) * k / 16;
            const std::vector<double> values = coordinate_values(file, coordinate, start, count);
            first = k == 0 ? values : first;
            is_same = std::equal(values.begin(), values.end(), first.begin(),
                                 [&](const double a, const double b)
                                 { return std::abs((a - b) * factor) < 1e-4; });
          }
          if (is_same)
            return scaled_line({file.name(coordinate), place_of(own[along]), first}, factor);
        }
        return std::nullopt;
      }

      std::optional<GridLine> line_with(const Role role) const
      {
        return on_lines.count(role) > 0    ? line_of(on_lines.at(role))
               : on_planes.count(role) > 0 ? line_of(on_planes.at(role))
                                           : std::nullopt;
      }

      bool has(const Role role) const { return on_lines.count(role) + on_planes.count(role) > 0; }

      std::map<Role, int> on_lines, on_planes;

      /// Those that might be angles, though nothing says so.
      std::vector<int> bare;

    private:
      /// Without the second dimension that MATLAB gives a vector.
      std::vector<int> dimensions_of(const int coordinate) const
      {
        std::vector<int> own = file.dimensions(coordinate);
        const auto is_padding = [&](const int d)
        { return file.length(d) == 1 && place_of(d) == dimensions.size(); };
        if (own.size() == 2)
          own.erase(std::remove_if(own.begin(), own.end(), is_padding), own.end());
        return own;
      }

      std::size_t place_of(const int dimension) const
      {
        return std::find(dimensions.begin(), dimensions.end(), dimension) - dimensions.begin();
      }

      const NetcdfFile &file;
      std::vector<int> dimensions;
    };
  } // namespace

  GridReadings grid_readings(const NetcdfFile &file, const int variable)
  {
    if (is_flat_grid(file, variable))
      return flat_readings(file, variable);

    const Coordinates coordinates(file, variable);
    const std::optional<int> mapping = file.find(file.text(variable, "grid_mapping"));
    if (coordinates.on_lines.count(Role::rotated) > 0 ||
        (mapping && file.text(*mapping, "grid_mapping_name") == "rotated_latitude_longitude"))
      return {{}, "is on a rotated grid, such as regional models have"};

    std::vector<GridLine> easts, norths;
    for (const auto &[role, lines] :
         {std::pair(Role::longitude, &easts), {Role::latitude, &norths}})
      if (const auto line = coordinates.line_with(role))
        lines->push_back(*line);
      else if (!coordinates.has(role))
        for (const int coordinate : coordinates.bare)
          lines->push_back(*coordinates.line_of(coordinate));

    GridReadings readings;
    for (const double factor : {1., 1 / degree}) // radians need not be labelled either
      for (const GridLine &east : easts)
        for (const GridLine &north : norths)
          if (east.place != north.place)
            readings.pairs.emplace_back(scaled_line(east, factor), scaled_line(north, factor));

    const bool has_east = coordinates.has(Role::longitude),
               has_north = coordinates.has(Role::latitude);
    if (has_east && has_north)
      readings.cause = !readings.pairs.empty() ? ""
                       : !easts.empty() && !norths.empty()
                           ? "is on an unstructured grid, or on scattered points"
                           : "is on a curvilinear, projected or unstructured grid";
    else if (coordinates.has(Role::projected))
      readings.cause = "is on a projected grid";
    else
      readings.cause =
          std::string("has no coordinate") +
          (has_east    ? " of latitude"
           : has_north ? " of longitude"
                       : "s of longitude and latitude") +
          (readings.pairs.empty() ? "" : ", and its other axes do not span the globe in degrees");
    return readings;
  }
} // namespace rkdleg::internal
