#include "data/slice.h"
#include "base/text.h"
#include "data/unit_factor.h"

#include <netcdf.h>

#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    /// Points that are read at a time.
    constexpr std::size_t points_per_read = 1 << 16;

    std::optional<TimeUnits> time_units_of(const NetcdfFile &file, const int coordinate)
    {
      return TimeUnits::parse(file.text(coordinate, "units"),
                              calendar_from(file.text(coordinate, "calendar"),
                                            file.numbers(coordinate, "month_lengths"),
                                            file.numbers(coordinate, "leap_year"),
                                            file.numbers(coordinate, "leap_month")));
    }

    void describe_axis(SliceAxis &axis, const NetcdfFile &file, const int coordinate)
    {
      axis.names.push_back(file.name(coordinate));
      axis.values = coordinate_values(file, coordinate);
      axis.has_single_precision = file.type(coordinate) == NC_FLOAT;
      axis.units = file.text(coordinate, "units");
      axis.time = time_units_of(file, coordinate);
    }

    /// Files name their axes in many ways, so the only one of its kind also has the usual names.
    void add_usual_names(std::vector<SliceAxis> &axes)
    {
      for (const std::string name : {"time", "level", "lev", "plev"})
      {
        std::vector<SliceAxis *> fitting;
        bool is_taken = false;
        for (SliceAxis &axis : axes)
        {
          for (const std::string &own : axis.names)
            is_taken |= folded(own) == name;
          if (name == "time" ? axis.time.has_value() : unit_factor(axis.units, "Pa").has_value())
            fitting.push_back(&axis);
        }
        if (!is_taken && fitting.size() == 1)
          fitting[0]->names.push_back(name);
      }
    }

    /// For each index of the file, that of the grid, or the grid's size if the point is left out.
    std::vector<std::size_t> targets_of(const GridAxis &axis)
    {
      std::vector<std::size_t> targets(axis.length, axis.indices.size());
      for (std::size_t k = 0; k < axis.indices.size(); ++k)
        targets[axis.indices[k]] = k;
      return targets;
    }
  } // namespace

  Slice::Slice(const NetcdfFile &file, const int variable, Selection &selection)
      : file(file), variable(variable), grid(file, variable), packing(file, variable),
        start(file.dimensions(variable).size(), 0)
  {
    const std::vector<int> dimensions = file.dimensions(variable), known = coordinates();
    std::vector<SliceAxis> axes;
    std::vector<std::size_t> places;
    for (std::size_t k = 0; k < dimensions.size(); ++k)
      if (k != grid.longitude.place && k != grid.latitude.place)
      {
        SliceAxis &axis = axes.emplace_back();
        axis = {{file.dimension_name(dimensions[k])}, file.length(dimensions[k])};
        places.push_back(k);
        // Its first coordinate, unless another is asked for, as a forecast's valid_time may be.
        std::optional<int> best;
        for (const int coordinate : known)
          if (file.dimensions(coordinate) == std::vector{dimensions[k]} &&
              (!best ||
               (!selection.names(axis.names[0]) && selection.names(file.name(coordinate)))))
            best = coordinate;
        if (best && selection.names(file.name(*best)))
          axis.names.insert(axis.names.begin(), file.name(*best));
        if (best)
          describe_axis(axis, file, *best);
      }
    for (const int coordinate : known)
      if (file.dimensions(coordinate).empty())
        describe_axis(axes.emplace_back(SliceAxis{{}, 1}), file, coordinate);
    add_usual_names(axes);

    for (std::size_t k = 0; k < axes.size(); ++k)
    {
      const std::size_t index = selection.pick(axes[k]);
      if (k < places.size())
        start[places[k]] = index;
      if (axes[k].length > 0)
        picks.push_back(axes[k].words_for(index));
      if (const auto factor = unit_factor(axes[k].units, "Pa"); factor && axes[k].length > 0)
        pressure = *factor * axes[k].values[index];
      if (!axes[k].time && folded(axes[k].units).find(" since ") != std::string::npos)
        unknown_time_units = axes[k].units;
    }
  }

  std::vector<int> Slice::coordinates() const
  {
    std::vector<int> further = file.dimensions(variable);
    std::vector<std::string> names;
    names.reserve(further.size());
    for (const int dimension : further)
      names.push_back(file.dimension_name(dimension));
    further[grid.longitude.place] = further[grid.latitude.place] = -1;
    for (const std::string &name : split(file.text(variable, "coordinates"), ' '))
      names.push_back(name);
    names.insert(names.end(), {"valid_time", "time", "Time", "TIME"});

    std::vector<int> found;
    for (const std::string &name : names)
      if (const std::optional<int> other = file.find(name); other && file.is_numeric(*other))
      {
        const std::vector<int> own = file.dimensions(*other);
        const auto is_further = [&](const int d)
        { return std::count(further.begin(), further.end(), d) > 0; };
        if (std::all_of(own.begin(), own.end(), is_further) &&
            std::count(found.begin(), found.end(), *other) == 0)
          found.push_back(*other);
      }
    return found;
  }

  std::string Slice::words() const
  {
    return file.name(variable) + (picks.empty() ? "" : ", " + join(picks));
  }

  std::optional<CalendarDate> Slice::date() const
  {
    const std::vector<int> dimensions = file.dimensions(variable);
    const auto value_of = [&](const int coordinate)
    {
      NetcdfFile::Shape at;
      for (const int dimension : file.dimensions(coordinate))
        at.push_back(
            start[std::find(dimensions.begin(), dimensions.end(), dimension) - dimensions.begin()]);
      return coordinate_values(file, coordinate, at, NetcdfFile::Shape(at.size(), 1))[0];
    };

    // A forecast holds at its valid time, which is its reference time plus its period.
    std::optional<int> best;
    int best_rank = -1;
    double period = 0;
    for (const int coordinate : coordinates())
    {
      const std::string standard = file.text(coordinate, "standard_name");
      const int rank = file.name(coordinate) == "valid_time"   ? 3
                       : standard == "forecast_reference_time" ? 0
                       : standard == "time"                    ? 2
                                                               : 1;
      if (rank > best_rank && time_units_of(file, coordinate))
        std::tie(best, best_rank) = std::pair(coordinate, rank);
      if (standard == "forecast_period")
        period =
            unit_factor(file.text(coordinate, "units"), "s").value_or(0) * value_of(coordinate);
    }
    if (!best)
      return std::nullopt;
    const TimeUnits units = *time_units_of(file, *best);
    const std::optional<Date> found =
        date_at(units.seconds_at(value_of(*best)) + (best_rank == 0 ? period : 0), units.calendar);
    return found ? std::optional(CalendarDate{*found, units.calendar}) : std::nullopt;
  }

  double Slice::bytes() const
  {
    // HDF5 holds a chunk twice while it expands it.
    const NetcdfFile::Shape chunk = file.cache_one_chunk(variable);
    const double per_value = file.type(variable) == NC_DOUBLE ? 8 : 4;
    return GridValues::bytes_for(grid.longitude.angles.size() * grid.latitude.angles.size()) +
           std::accumulate(chunk.begin(), chunk.end(), chunk.empty() ? 0 : 2 * per_value,
                           std::multiplies<>());
  }

  LatLonData Slice::read() const
  {
    const std::size_t n = grid.longitude.angles.size(), m = grid.latitude.angles.size();
    LatLonData data = {grid.longitude.angles, grid.latitude.angles, GridValues(n * m)};
    const std::vector<std::size_t> columns = targets_of(grid.longitude),
                                   rows = targets_of(grid.latitude);
    const bool is_flat = grid.latitude.place == grid.longitude.place,
               by_rows = grid.latitude.place <= grid.longitude.place;
    const GridAxis &outer = by_rows ? grid.latitude : grid.longitude,
                   &inner = by_rows ? grid.longitude : grid.latitude;

    const auto read_block = [&](const std::size_t first_line, const std::size_t n_lines,
                                const std::size_t first, const std::size_t width)
    {
      NetcdfFile::Shape at = start, count(start.size(), 1);
      at[outer.place] = first_line;
      count[outer.place] = n_lines;
      at[inner.place] = is_flat ? first_line * width : first;
      count[inner.place] = is_flat ? n_lines * width : width;
      const std::vector<double> stored = file.read(variable, at, count);
      for (std::size_t a = 0; a < n_lines; ++a)
        for (std::size_t b = 0; b < width; ++b)
          if (const std::size_t j = rows[by_rows ? first_line + a : first + b],
              i = columns[by_rows ? first + b : first_line + a];
              i < n && j < m)
            data.values.set(j * n + i, packing.value_of(stored[a * width + b]));
    };

    // Chunk by chunk, so that each is expanded once.
    const NetcdfFile::Shape chunk = file.cache_one_chunk(variable);
    const std::size_t height = chunk.empty() || is_flat ? outer.length : chunk[outer.place],
                      width = chunk.empty() || is_flat ? inner.length : chunk[inner.place],
                      band = std::max<std::size_t>(points_per_read / width, 1);
    for (std::size_t top = 0; top < outer.length; top += height)
      for (std::size_t first = 0; first < inner.length; first += width)
        for (std::size_t line = top, end = std::min(top + height, outer.length); line < end;
             line += band)
          read_block(line, std::min(band, end - line), first,
                     std::min(width, inner.length - first));
    return data;
  }
} // namespace rkdleg::internal
