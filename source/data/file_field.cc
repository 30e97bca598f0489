#include "data/file_field.h"
#include "base/text.h"
#include "base/units.h"
#include "data/file_formats.h"
#include "data/netcdf_variables.h"
#include "input/parameter_use.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  FileField::FileField(const FieldSource &source, GriddedFiles &files, const std::size_t file_index,
                       const std::optional<std::string> &stated_units, const double period,
                       const double spacing)
      : DataField(source.name, spacing, source.fallback,
                  complaint_start(files.context.parameters, FieldSource::parameter) + "but " +
                      source.name),
        reader(files.find_series(file_index, source.variable.empty() ? "auto" : source.variable)),
        file(files.file_of(reader)), stream(file->location(), std::ios::ate),
        first_size(stream.tellg()), units(stated_units.value_or(units_of(*file, reader.variable)))
  {
    const std::optional<ToSi> known = conversion_to_si(units);
    if (!known && stated_units)
      files.context.parameters.reject(
          units_name, "but " + in_quotes(units) +
                          " is not understood. Write a unit such as hPa, mm/h or degC, or 1 to "
                          "take the values as they are.");
    if (!known)
      reject("has the units " + in_quotes(units) + ", which are not understood. Set " + units_name +
             " to " + in_quotes(name + " = 1") +
             " to take its values as they are, or give its "
             "true units there.");
    to_si = *known;

    if (reader.follows_time() && !reader.unknown_time_units.empty())
      reject("has no dates, since its time in " + in_quotes(reader.unknown_time_units) +
             ", its calendar or its month_lengths is not understood. Give it units such as \"hours "
             "since 2020-01-01\", or pick one slice in Data/Select.");
    try
    {
      if (reader.follows_time())
        timeline.emplace(reader.moments(), period);
    }
    catch (const Complaint &complaint)
    {
      reject(complaint.what());
    }

    // Averaging adds less than half, and one more slice is being read.
    const double bytes =
        1.5 * (timeline ? slices_kept + 1 : 1) * GridValues::bytes_for(reader.grid.size()) +
        reader.chunk_bytes();
    files.require_room(name, bytes,
                       "coarsen it with: cdo gridboxmean,4,4 " + shell_word(file->location()) +
                           " " + converted_name());
    files.context.budget->kept += bytes;
    file->cache_chunks(reader.variable, 0);

    is_global = reader.grid.is_global;
    if (!is_global && !fallback)
      reject(
          "is on a regional grid, and has no value outside it. Give one in SI units, by writing " +
          fitting_else(reader.read(reader.grid)) + ", say, after its variable.");
  }

  std::string FileField::fitting_else(const LatLonData &data) const
  {
    // The quartiles are safe from undeclared markers.
    std::vector<double> values;
    for (std::size_t k = 0; k < data.values.size(); k += data.values.size() / 9973 + 1)
      if (std::isfinite(data.values[k]))
        values.push_back(to_si.factor * data.values[k] + to_si.offset);
    std::sort(values.begin(), values.end());
    const auto quartile = [&](const std::size_t k) { return values[k * (values.size() - 1) / 4]; };
    const bool is_near_zero =
        values.empty() || std::abs(quartile(2)) <= 3 * (quartile(3) - quartile(1));
    return in_quotes("else " + (is_near_zero ? "0" : rounded_text(quartile(2), 6)));
  }

  LatLonData FileField::read(const long number, const Report &report) const
  {
    // The library gives zeros for what a file has lost since it was opened.
    if (stream.seekg(0, std::ios::end).tellg() < first_size)
      throw RunError(file->location().string() +
                     " has become shorter during the run. Restore it, and resume.");
    if (timeline)
      reader.move_to(timeline->index_of(number));
    LatLonData data = reader.read(reader.grid);

    const std::string if_real = "If they are real, give the variable a valid_range.";
    if (fallback)
      for (const Gap &gap :
           GapRule{reader.packing, any_quantity, reader.packing.valid_range(data.values)}.blank(
               data))
        report("warning: the field " + name + " has " + gap.finding() + "They count as gaps. " +
               if_real);
    else
      for (const Gap &gap : find_gaps(data, reader.packing, any_quantity))
        if (gap.is_doubtful)
          report("warning: the field " + name + " may have " + gap.finding() +
                 "They are taken as values. If they are gaps, give it an else.");
        else
          reject("has" + words_for(number) + " " + gap.finding() +
                 "Give its value in gaps in SI units, by writing " + fitting_else(data) +
                 ", say, after its variable." + (gap.marker ? " " + if_real : ""));
    data.values.transform([&](const double value) { return to_si.factor * value + to_si.offset; });
    return data;
  }

  void FileField::doubt_else(const double low, const double high, const Report &report) const
  {
    const auto is_near = [&](const double value)
    { return std::abs(value - (low + high) / 2) <= 0.1 * std::abs(value) + 3 * (high - low); };
    if (!fallback || is_near(*fallback))
      return;
    const std::string start = "warning: the else of the field " + name + " is ";
    if (const double meant = to_si.factor * *fallback + to_si.offset; is_near(meant))
      report(start + "in SI units. If you mean " + exact_text(*fallback) + " " + units +
             ", write " + rounded_text(meant, 9) + ".");
    else if (!to_si.unit.empty())
      report(start +
             "far from its values, so it jumps where the data ends. Unless that is meant, "
             "write a value near " +
             rounded_text((low + high) / 2, 6) + ".");
  }

  std::string FileField::survey(const double end_time, const Report &report) const
  {
    long first = 0, last = 0;
    if (timeline)
    {
      const auto [slice, share] = timeline->place_of(end_time);
      first = timeline->place_of(0).slice;
      last = std::min(slice + (share > 0 ? 1 : 0), first + timeline->size() - 1);
    }

    bool has_warned = false;
    const Report warn_once = [&](const std::string &warning)
    {
      if (!std::exchange(has_warned, true))
        report(warning);
    };
    std::string digest;
    double low = HUGE_VAL, high = -HUGE_VAL, n_gaps = 0;
    const auto range_text = [&]
    {
      return "from " + rounded_text(low, 6) + " to " + rounded_text(high, 6) +
             (to_si.unit.empty() ? "" : " " + to_si.unit);
    };
    for (long number = first; number <= last; ++number)
    {
      const LatLonData data = read(number, warn_once);
      const auto range = data.values.range();
      std::tie(low, high) = std::pair(std::min(low, range.first), std::max(high, range.second));
      n_gaps +=
          static_cast<double>(data.values.count([](const double x) { return std::isnan(x); }));
      if (number == first)
        digest = range_text();
    }
    if (low > high)
      reject("has nothing but gaps during the run. Give other data.");

    const GridAxes &grid = reader.grid;
    const auto n_slices = static_cast<std::size_t>(last - first + 1);
    const bool is_converted = to_si.factor != 1 || to_si.offset != 0;
    report("The field " + name + " is " + reader.words() + " of " +
           file->location().filename().string() + ", " + std::to_string(grid.longitude.size()) +
           " x " + std::to_string(grid.latitude.size()) +
           (!timeline       ? ", steady"
            : n_slices == 1 ? "," + words_for(first)
                            : ", in " + std::to_string(n_slices) + " slices from " +
                                  timeline->words_for(first) + " to " + timeline->words_for(last)) +
           (timeline && timeline->repeats() ? ", repeated" : "") +
           (timeline && !timeline->has_dates() ? ", with no dates" : "") + ": " + range_text() +
           (is_converted ? ", converted from " + units : "") +
           (to_si.unit.empty() && !is_converted ? ", with no unit" : "") +
           (n_gaps > 0 ? ", with gaps at " +
                             percent_text(n_gaps / static_cast<double>(n_slices * grid.size())) +
                             " of the points"
                       : ""));

    if (trimmed(units).empty())
      report("warning: the field " + name + " has no units, and is taken to be in SI units. Say " +
             "so, or give its true ones, in " + units_name + ", as in " + in_quotes(name + " = 1") +
             ".");
    doubt_else(low, high, report);
    if (const auto slice = timeline ? timeline->hole_in(first, last) : std::nullopt)
      report("warning: the field " + name + " has no slice between " + timeline->words_for(*slice) +
             " and " + timeline->words_for(*slice + 1) +
             ", and is taken as linear there. Check that no file is missing.");
    return digest;
  }
} // namespace rkdleg::internal
