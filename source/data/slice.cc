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
    constexpr std::size_t points_per_read = 1 << 15;

    /// Within a line, reading so many points in vain is quicker than to start anew.
    constexpr std::size_t longest_skip = 1 << 11;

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

    /// The index of a point in the file, and in the result.
    using AxisPick = std::pair<std::size_t, std::size_t>;

    /// In the file's order.
    std::vector<AxisPick> picks_of(const GridAxis &axis)
    {
      std::vector<AxisPick> picks(axis.size());
      for (std::size_t k = 0; k < picks.size(); ++k)
        picks[k] = {axis.indices[k], k};
      std::sort(picks.begin(), picks.end());
      return picks;
    }

    /// Cuts them into runs that are read at once. Each lies in one chunk, has at most `most` picks,
    /// and has no longer step than `longest_step`.
    std::vector<std::vector<AxisPick>> runs_of(const std::vector<AxisPick> &picks,
                                               const std::size_t chunk, const std::size_t most,
                                               const std::size_t longest_step)
    {
      std::vector<std::vector<AxisPick>> runs;
      for (std::size_t k = 0; k < picks.size(); ++k)
      {
        if (k == 0 || picks[k].first / chunk != picks[k - 1].first / chunk ||
            runs.back().size() == most || picks[k].first - picks[k - 1].first > longest_step)
          runs.emplace_back();
        runs.back().push_back(picks[k]);
      }
      return runs;
    }
  } // namespace

  Slice::Slice(const NetcdfFile &file, const int variable, Selection &selection,
               const GridExtent extent, const bool follows_time)
      : file(file), variable(variable), grid(file, variable, extent), packing(file, variable),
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
      const bool has_origin = folded(axes[k].units).find(" since ") != std::string::npos;
      if (!axes[k].time && has_origin)
        unknown_time_units = axes[k].units;

      // A count of months or years with no origin is a place in a calendar, and no duration.
      const double unit = has_origin ? 0 : unit_factor(axes[k].units, "s").value_or(0);
      const bool is_duration = unit > 0 && unit < 28 * 86400;
      if (follows_time && !time_place && axes[k].length > 1 &&
          (axes[k].time || has_origin || is_duration) &&
          std::none_of(axes[k].names.begin(), axes[k].names.end(),
                       [&](const std::string &name) { return selection.names(name); }))
      {
        time_place = places[k];
        for (std::size_t index = 0; index < axes[k].length && is_duration; ++index)
          durations.push_back(unit * axes[k].values[index]);
        continue;
      }

      const std::size_t index = selection.pick(axes[k]);
      if (k < places.size())
        start[places[k]] = index;
      if (axes[k].length > 0)
        picks.push_back(axes[k].words_for(index));
      if (const auto factor = unit_factor(axes[k].units, "Pa"); factor && axes[k].length > 0)
        pressure = *factor * axes[k].values[index];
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

  std::vector<double> Slice::values_of(const int coordinate) const
  {
    const std::vector<int> dimensions = file.dimensions(variable);
    const std::size_t n = time_place ? file.length(dimensions[*time_place]) : 1;
    NetcdfFile::Shape at, count;
    for (const int dimension : file.dimensions(coordinate))
    {
      const std::size_t place =
          std::find(dimensions.begin(), dimensions.end(), dimension) - dimensions.begin();
      at.push_back(place == time_place ? 0 : start[place]);
      count.push_back(place == time_place ? n : 1);
    }
    std::vector<double> values = coordinate_values(file, coordinate, at, count);
    values.resize(n, values[0]);
    return values;
  }

  Moments Slice::dates() const
  {
    // A forecast holds at its valid time, which is its reference time plus its period.
    std::optional<int> best, period;
    int best_rank = -1;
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
        period = coordinate;
    }
    if (!best)
      return {};
    const TimeUnits units = *time_units_of(file, *best);
    std::vector<double> seconds = values_of(*best);
    for (double &value : seconds)
      value = units.seconds_at(value);
    if (period && best_rank == 0)
    {
      const double unit = unit_factor(file.text(*period, "units"), "s").value_or(0);
      std::transform(seconds.begin(), seconds.end(), values_of(*period).begin(), seconds.begin(),
                     [&](const double date, const double lead) { return date + unit * lead; });
    }
    return {seconds, units.calendar};
  }

  std::optional<CalendarDate> Slice::date() const
  {
    const auto [seconds, calendar] = dates();
    const std::optional<Date> found = calendar ? date_at(seconds[0], *calendar) : std::nullopt;
    return found ? std::optional(CalendarDate{*found, *calendar}) : std::nullopt;
  }

  Moments Slice::moments() const
  {
    if (!time_place)
      return {};
    Moments found = dates();
    if (!found.calendar)
      return {durations, std::nullopt};

    // The steps of a forecast may have one date for all, and no attribute that says what they are.
    if (!durations.empty() && found.seconds.front() == found.seconds.back())
      std::transform(durations.begin(), durations.end(), found.seconds.begin(),
                     found.seconds.begin(), std::plus<>());
    return found;
  }

  double Slice::chunk_bytes() const
  {
    // HDF5 holds a chunk twice while it expands it.
    const NetcdfFile::Shape chunk = file.chunk_shape(variable);
    const double per_value = file.type(variable) == NC_DOUBLE ? 8 : 4;
    return std::accumulate(chunk.begin(), chunk.end(), chunk.empty() ? 0 : 2 * per_value,
                           std::multiplies<>());
  }

  LatLonData Slice::read(const GridAxes &points) const
  {
    LatLonData data = {points.longitude.angles, points.latitude.angles, GridValues(points.size()),
                       points.is_periodic};
    const bool is_flat = grid.latitude.place == grid.longitude.place,
               by_rows = grid.latitude.place <= grid.longitude.place;
    const GridAxis &outer = by_rows ? points.latitude : points.longitude,
                   &inner = by_rows ? points.longitude : points.latitude;
    const std::size_t n = points.longitude.size(), outer_step = by_rows ? n : 1,
                      inner_step = by_rows ? 1 : n;

    std::vector<double> line;
    const auto read_block =
        [&](const std::vector<AxisPick> &lines, const std::vector<AxisPick> &run)
    {
      const std::size_t first = run.front().first, width = run.back().first - first + 1;
      NetcdfFile::Shape at = start, count(start.size(), 1);
      at[outer.place] = lines.front().first;
      count[outer.place] = lines.size();
      at[inner.place] = first + (is_flat ? lines.front().first * inner.length : 0);
      count[inner.place] = width;
      const std::vector<double> stored = file.read(variable, at, count);
      line.resize(run.size());
      for (std::size_t a = 0; a < lines.size(); ++a)
      {
        for (std::size_t b = 0; b < run.size(); ++b)
          line[b] = stored[a * width + run[b].first - first];
        packing.unpack(line);
        for (std::size_t b = 0; b < run.size(); ++b)
          data.values.set(lines[a].second * outer_step + run[b].second * inner_step, line[b]);
      }
    };

    // Chunk by chunk, so that each is expanded once.
    const NetcdfFile::Shape chunk = file.chunk_shape(variable);
    const std::size_t height = chunk.empty() || is_flat ? outer.length : chunk[outer.place],
                      width = chunk.empty() || is_flat ? inner.length : chunk[inner.place];
    const auto runs = runs_of(picks_of(inner), width, width, longest_skip);
    for (const std::vector<AxisPick> &band : runs_of(picks_of(outer), height, height, height))
      for (const std::vector<AxisPick> &run : runs)
      {
        const std::size_t most =
            is_flat ? 1 : points_per_read / (run.back().first - run.front().first + 1) + 1;
        for (const std::vector<AxisPick> &lines : runs_of(band, height, most, 1))
          read_block(lines, run);
      }
    return data;
  }
} // namespace rkdleg::internal
