#include "io/grid_file.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "data/file_formats.h"
#include "data/start_date.h"
#include "io/cf_metadata.h"
#include "io/netcdf_output.h"
#include "io/output_parameters.h"
#include "io/point_values.h"

#include <netcdf.h>

namespace rkdleg::internal
{
  namespace
  {
    const std::string levels_name = "level";

    /// Rank 0 holds about this many points at a time.
    constexpr std::size_t points_per_band = 1 << 15;

    std::size_t n_records(const NetcdfFile &file)
    {
      return file.length(file.dimensions(file.variable("time"))[0]);
    }

    /// But for the rounding of another build, or of the digits that a message has proposed.
    bool is_same_line(const std::vector<double> &first, const std::vector<double> &second)
    {
      return std::equal(first.begin(), first.end(), second.begin(), second.end(),
                        [](const double a, const double b) { return std::abs(a - b) < 1e-9; });
    }

    /// On rank 0, the level of the cell at each point. All ranks must call it.
    std::vector<double> levels_at(const Snapshot &snapshot, const std::vector<Position> &points)
    {
      std::vector<double> levels(points.size());
      for (std::size_t p = 0; p < points.size(); ++p)
        if (const auto at = snapshot.locate(points[p]))
          levels[p] = snapshot.address(at->cell).level;
      const MPI_Comm communicator = snapshot.communicator();
      MPI_Reduce(rank_in(communicator) == 0 ? MPI_IN_PLACE : levels.data(), levels.data(),
                 static_cast<int>(levels.size()), MPI_DOUBLE, MPI_MAX, 0, communicator);
      return levels;
    }
  } // namespace

  GridFile::GridFile(const OutputContext &context, std::string file_name, const bool has_levels)
      : parameters(context.parameters), file_name(std::move(file_name)), has_levels(has_levels),
        fields(context.fields), tracers(context.tracers), names(names_of(fields, tracers))
  {
    read_time_units(parameters);
    if (has_levels)
      names.push_back(levels_name);
  }

  void GridFile::require_fitting_file(const std::filesystem::path &directory) const
  try
  {
    const std::filesystem::path path = directory / file_name;
    if (!std::filesystem::exists(path))
      return;
    const std::unique_ptr<NetcdfFile> old = open_whole_netcdf(path);
    const auto has_shape = [&](const std::string &name, const std::size_t rank)
    { return old->find(name) && old->dimensions(old->variable(name)).size() == rank; };
    const auto values_of = [&](const std::string &name)
    {
      return old->read(old->variable(name), {0},
                       {old->length(old->dimensions(old->variable(name))[0])});
    };
    if (!has_shape("time", 1) || !has_shape("lat", 1) || !has_shape("lon", 1) ||
        old->n_variables() != 3 + static_cast<int>(names.size()) ||
        !std::all_of(names.begin(), names.end(),
                     [&](const std::string &name) { return has_shape(name, 3); }))
      throw Complaint("has other variables than this run writes.");

    const std::vector<double> columns = values_of("lon"), rows = values_of("lat");
    if (columns.size() < 2 || rows.size() < 2)
      throw Complaint("has another grid than this run writes.");
    if (!is_same_line(columns, longitudes) || !is_same_line(rows, latitudes))
      reject_grid(path, columns, rows);
    if (const std::string units = old->text(old->variable("time"), "units");
        units != read_time_units(parameters))
      parameters.reject(start_date_name, "but " + path.string() + " counts " + units +
                                             ". Keep that, or move the file away.");
  }
  catch (const Complaint &complaint)
  {
    parameters.reject("Output/Directory", "whose " + file_name + " " + complaint.what() +
                                              " To go on without its records, move it away.");
  }

  bool GridFile::speaks_of_air(const std::filesystem::path &path) const
  {
    const NetcdfFile file(path, NetcdfFile::Mode::read);
    return std::any_of(names.begin(), names.end(),
                       [&](const std::string &name)
                       { return !file.text(file.variable(name), "standard_name").empty(); });
  }

  void GridFile::renew(const OutputSeries &series) const
  {
    const std::filesystem::path path = series.directory() / file_name;
    const bool names_air = is_air ? *is_air : !std::filesystem::exists(path) || speaks_of_air(path);
    const auto fill = [&](const std::filesystem::path &new_path)
    {
      NetcdfOutput file(new_path, NetcdfFile::Mode::create);
      const int time = describe_run(file, "CF-1.8", parameters, series);
      const int lat = file.add_dimension("lat", latitudes.size()),
                lon = file.add_dimension("lon", longitudes.size());
      file.set(file.add_variable("lat", NC_DOUBLE, {lat}, coordinate_attributes(1)),
               {{"axis", "Y"}});
      file.set(file.add_variable("lon", NC_DOUBLE, {lon}, coordinate_attributes(0)),
               {{"axis", "X"}});
      for (const Field field : fields)
        file.add_variable(describe(field).name, NC_DOUBLE, {time, lat, lon},
                          attributes_of(field, names_air));
      for (const std::string &name : tracers)
        file.add_variable(name, NC_DOUBLE, {time, lat, lon}, attributes_of_tracer(name));
      if (has_levels)
        file.add_variable(levels_name, NC_BYTE, {time, lat, lon},
                          {{"long_name", "level of the cell"}, {"units", "1"}});
      file.end_definitions();
      file.write(file.variable("lat"), {0}, {latitudes.size()}, latitudes.data());
      file.write(file.variable("lon"), {0}, {longitudes.size()}, longitudes.data());

      if (std::filesystem::exists(path))
      {
        const NetcdfFile old(path, NetcdfFile::Mode::read);
        const std::vector<double> times = old.read(old.variable("time"), {0}, {n_records(old)});
        for (std::size_t k = 0; k < times.size() && times[k] <= series.times().back(); ++k)
        {
          file.write(file.variable("time"), {k}, {1}, &times[k]);
          const NetcdfFile::Shape row = {1, 1, longitudes.size()};
          for (const std::string &name : names)
            for (std::size_t j = 0; j < latitudes.size(); ++j)
              file.write(file.variable(name), {k, j, 0}, row,
                         old.read(old.variable(name), {k, j, 0}, row).data());
        }
      }
      file.close();
    };
    replace_file_by(path, fill);
  }

  void GridFile::rewind(OutputSeries &series, const MPI_Comm communicator)
  {
    series.claim({file_name});
    on_first_rank(communicator, [&] { renew(series); });
  }

  void GridFile::write(const Snapshot &snapshot, OutputSeries &series)
  {
    const MPI_Comm communicator = snapshot.communicator();
    const std::filesystem::path path = series.directory() / file_name;
    const std::size_t n = longitudes.size(), band = std::max<std::size_t>(points_per_band / n, 1);
    series.claim({file_name});
    const bool is_first = !is_air;
    if (is_first)
      is_air = may_be_air(snapshot);

    // The header counts the new record only when the file is closed, so a kill leaves it whole.
    // The room is reserved first, or a full disk would leave half a record.
    std::optional<NetcdfOutput> file;
    std::size_t record = 0;
    on_first_rank(communicator,
                  [&]
                  {
                    if (!std::filesystem::exists(path) ||
                        (is_first && !*is_air && speaks_of_air(path)))
                      renew(series);
                    File room(path, O_WRONLY);
                    room.reserve(sizeof(double) * (1 + names.size() * latitudes.size() * n));
                    room.close();
                    record = n_records(file.emplace(path, NetcdfFile::Mode::append));
                  });

    for (std::size_t first = 0; first < latitudes.size(); first += band)
    {
      const std::size_t rows = std::min(band, latitudes.size() - first);
      std::vector<Position> points(rows * n);
      for (std::size_t p = 0; p < points.size(); ++p)
        points[p] = {longitudes[p % n] * degree, latitudes[first + p / n] * degree};
      std::vector<double> values = values_at(snapshot, points, fields, tracers);
      if (has_levels)
      {
        const std::vector<double> levels = levels_at(snapshot, points);
        values.insert(values.end(), levels.begin(), levels.end());
      }
      on_first_rank(communicator,
                    [&]
                    {
                      for (std::size_t f = 0; f < names.size(); ++f)
                        file->write(file->variable(names[f]), {record, first, 0}, {1, rows, n},
                                    &values[f * points.size()]);
                    });
    }
    on_first_rank(communicator,
                  [&]
                  {
                    file->write(file->variable("time"), {record}, {1}, &series.times().back());
                    file->close();
                  });
  }
} // namespace rkdleg::internal
