#include "data/uplift_grid.h"
#include "base/text.h"
#include "base/units.h"
#include "data/file_formats.h"
#include "data/netcdf_variables.h"
#include "data/slice.h"
#include "data/text_grid.h"
#include "data/unit_factor.h"
#include "data/variable_search.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    /// In m. No earthquake has come near it, while relief and values in cm or mm mostly pass it.
    constexpr double largest_uplift = 100;

    /// Each cure is a sentence.
    UpliftGrid checked_uplift(UpliftGrid grid, const std::string &cure_for_gaps,
                              const std::string &cure_for_units)
    {
      const std::vector<double> &x = grid.axes.longitude.angles, &y = grid.axes.latitude.angles;
      double largest = 0, at_edge = 0;
      for (std::size_t j = 0; j < y.size(); ++j)
        for (std::size_t i = 0; i < x.size(); ++i)
        {
          const double value = grid.values[j * x.size() + i];
          if (std::isnan(value))
            throw Complaint("has a missing value at " + place_text(x[i], y[j]) + ". " +
                            cure_for_gaps);
          if (std::abs(value) > largest_uplift)
            throw Complaint("has an uplift of " + rounded_text(value) + " m at " +
                            place_text(x[i], y[j]) + ", far beyond any earthquake's. " +
                            cure_for_units);
          largest = std::max(largest, std::abs(value));
          if (((j == 0 || j + 1 == y.size()) && !grid.axes.is_global) ||
              ((i == 0 || i + 1 == x.size()) && !grid.axes.is_periodic))
            at_edge = std::max(at_edge, std::abs(value));
        }
      if (largest == 0)
        throw Complaint(
            "has no uplift at its last time. Give a file that ends with the final one.");
      if (at_edge > 0.1 * largest)
        grid.warnings.push_back("has an uplift of up to " + rounded_text(at_edge, 2) +
                                " m at its edge, and there is none beyond. A wider grid avoids "
                                "that step.");
      return grid;
    }

    FileVariable uplift_variable(const NetcdfFile &file)
    {
      std::vector<FileVariable> fields;
      for (const int variable : data_variables(file))
        fields.push_back({&file, variable});
      const std::vector<FileVariable> matches =
          variables_for({"uplift",
                         false,
                         {},
                         {"dz", "uplift", "dtopo", "deformation", "uz"},
                         {"vertical_displacement", "seafloor deformation", "displacement"},
                         true},
                        fields);
      if (matches.size() == 1)
        return matches[0];
      if (fields.empty())
        throw Complaint("holds no field with two dimensions or more. Give a file with the uplift "
                        "on a latitude-longitude grid.");
      throw Complaint("offers " + join(field_descriptions(file), "; ") +
                      ", and it is not clear which is the uplift. Keep only that, with: cdo "
                      "selname,NAME " +
                      shell_word(file.location()) + " " + converted_name());
    }

    Slice last_slice(const FileVariable &variable)
    {
      // The file need not have its times in order.
      const NetcdfFile &file = *variable.file;
      std::vector<std::string> choices;
      for (const std::string name : {"time", "times", "t"})
      {
        std::string pick = "last";
        for (const int dimension : file.dimensions(variable.index))
          if (const auto axis = file.find(file.dimension_name(dimension));
              axis && file.is_numeric(*axis) && file.length(dimension) > 1 &&
              (folded(file.name(*axis)) == name ||
               (name == "time" && file.text(*axis, "units").find(" since ") != std::string::npos)))
          {
            const std::vector<double> times = coordinate_values(file, *axis);
            const auto latest =
                std::max_element(times.rbegin(), times.rend(),
                                 [](const double a, const double b)
                                 { return a < b || (std::isnan(a) && !std::isnan(b)); });
            pick = "[" + std::to_string(times.rend() - latest - 1) + "]";
          }
        choices.push_back(name + "=" + pick);
      }
      Selection last(join(choices));
      std::optional<Slice> slice;
      try
      {
        slice.emplace(*variable.file, variable.index, last, GridExtent::any);
      }
      catch (const Complaint &complaint)
      {
        throw Complaint("holds " + variable.name() + ", which " + complaint.what() +
                        ". Give it a grid with coordinates in degrees_east and degrees_north.");
      }
      if (!last.problem().empty())
        throw Complaint("offers " + join(field_descriptions(*variable.file), "; ") +
                        ". Save the uplift with a longitude, a latitude and no other dimension, "
                        "except one named time that is not empty.");
      return *slice;
    }
  } // namespace

  UpliftGrid text_uplift(std::istream &stream)
  {
    TextGrid text(stream);
    const auto line = [](const char *name, const std::size_t place, const double first,
                         const double step, const std::size_t count)
    {
      GridLine result = {name, place, std::vector<double>(count)};
      for (std::size_t k = 0; k < count; ++k)
        result.degrees[k] = first + step * static_cast<double>(k);
      return result;
    };
    UpliftGrid grid;
    try
    {
      grid.axes = any_axes(line("x", 1, text.west, text.dx, text.n_columns),
                           line("y", 0, text.south, text.dy, text.n_rows));
    }
    catch (const Complaint &complaint)
    {
      throw Complaint(complaint.what() +
                      std::string(". Give xlower, ylower, dx and dy in degrees."));
    }

    const std::vector<std::size_t> &columns = grid.axes.longitude.indices,
                                   &rows = grid.axes.latitude.indices;
    grid.values = GridValues(grid.axes.size());
    text.read(
        [&](const std::size_t from_north, const std::vector<double> &values)
        {
          const std::size_t row =
              std::lower_bound(rows.begin(), rows.end(), text.n_rows - 1 - from_north) -
              rows.begin();
          for (std::size_t i = 0; i < columns.size() && row < rows.size(); ++i)
            grid.values.set(row * columns.size() + i, values[columns[i]]);
        });
    if (text.seems_transposed)
      throw Complaint("has lines of " + std::to_string(text.n_rows) + " values, and its header " +
                      "promises rows of " + std::to_string(text.n_columns) +
                      ". Write a line for each latitude, or exchange mx and my in the header.");
    return checked_uplift(std::move(grid), "Write 0 where the ground does not move.",
                          "Give the ground's change, in m.");
  }

  UpliftGrid netcdf_uplift(const std::filesystem::path &path, const double room)
  try
  {
    const std::unique_ptr<NetcdfFile> file = open_whole_netcdf(path);
    const FileVariable variable = uplift_variable(*file);
    const Slice slice = last_slice(variable);
    const std::string files = " " + shell_word(path) + " " + converted_name(),
                      units = units_of(*file, variable.index),
                      cure = "Give its true units, as with: cdo setattribute," +
                             shell_word(variable.name()) + "@units=cm" + files;
    const std::optional<double> factor = units.empty() ? 1 : unit_factor(units, "m");
    if (!factor)
      throw Complaint("holds " + variable.name() + " in " + in_quotes(units) +
                      ", which is no length. " + cure);
    if (const double bytes = GridValues::bytes_for(slice.grid.size()); bytes > room)
      throw Complaint("needs " + bytes_text(bytes) + " of memory on each rank, and there are " +
                      bytes_text(std::max(room, 0.)) + ". Coarsen it with: cdo gridboxmean,4,4" +
                      files);

    UpliftGrid grid = {slice.grid, slice.read(slice.grid).values};
    const double sign = folded(variable.text("positive")) == "down" ? -1 : 1;
    grid.values.transform([&](const double value) { return sign * *factor * value; });
    if (units.empty())
      grid.warnings.push_back("has no units for " + variable.name() + ", which is taken in m. " +
                              cure);
    return checked_uplift(std::move(grid),
                          "If the ground does not move there, run: cdo setmisstoc,0" + files,
                          "It must hold the ground's change. " + cure);
  }
  catch (const RunError &error)
  {
    throw Complaint(std::string("cannot be read. ") + error.what());
  }
} // namespace rkdleg::internal
