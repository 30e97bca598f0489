#include "io/ugrid_format.h"

#include "base/collective.h"
#include "io/cf_metadata.h"
#include "io/netcdf_output.h"
#include "io/numbered_files.h"
#include "io/output_parameters.h"
#include "state/memory_fields.h"

#include <rkdleg/base/errors.h>

#include <deal.II/base/mpi.h>

#include <netcdf.h>

namespace rkdleg::internal
{
  namespace
  {
    const std::string ugrid_prefix = "ugrid";

    /// This rank's part of each variable, by name.
    using Columns = std::map<std::string, std::vector<double>>;

    /// The land of a shore cell would lift its mean surface above the sea. So only the depth and
    /// the bottom count at a point that is dry, unless all are.
    bool counts_at(const Sample &sample, const Field field)
    {
      if (field == Field::arrival_time)
        return sample[field] != no_arrival;
      if (has_memory(field))
        return sample[field] > (field == Field::highest_surface ? sample[Field::bottom] : 0);
      return field == Field::depth || field == Field::bottom || sample[Field::depth] != 0;
    }

    /// What mean_of() does to a field. CF's area types have no word for the wet part of a cell.
    std::string cell_method_of(const Field field)
    {
      if (field == Field::depth || field == Field::bottom)
        return "area: mean";
      if (field == Field::arrival_time)
        return "area: mean (where a wave has arrived)";
      const bool is_wind = field == Field::eastward_wind || field == Field::northward_wind;
      return std::string("area: mean (") + (is_wind ? "of the vector, " : "") +
             (has_memory(field) ? "where it has been wet" : "where it is wet") +
             ", or else over the whole cell)";
    }

    /// A cell's means, and its area.
    Sample mean_of(const Snapshot &snapshot, const unsigned int cell, const Position &centre)
    {
      const std::vector<double> &weights = snapshot.weights();
      const std::vector<Sample> &samples =
          snapshot.sample(cell, snapshot.nodes(), snapshot.nodes());
      Sample sum = {}, whole = {}, counted = {};
      for (std::size_t q = 0; q < samples.size(); ++q)
      {
        const double area =
            weights[q % weights.size()] * weights[q / weights.size()] * samples[q].area;
        sum.area += area;
        sum.velocity += area * samples[q].velocity;
        for (unsigned int f = 0; f < n_fields; ++f)
        {
          const double own = counts_at(samples[q], static_cast<Field>(f)) ? area : 0;
          whole.fields[f] += area * samples[q].fields[f];
          sum.fields[f] += own * samples[q].fields[f];
          counted.fields[f] += own;
        }
      }
      // The wind is averaged as a vector, since east turns within a cell near a pole.
      sum[Field::eastward_wind] = sum.velocity * centre.east();
      sum[Field::northward_wind] = sum.velocity * centre.north();
      for (unsigned int f = 0; f < n_fields; ++f)
        sum.fields[f] =
            counted.fields[f] > 0 ? sum.fields[f] / counted.fields[f] : whole.fields[f] / sum.area;
      return sum;
    }

    /// Adds a cell's mean of each tracer. The depth is its weight, so that the file has its mass.
    void add_tracer_means(const Snapshot &snapshot, const unsigned int cell,
                          const std::vector<std::string> &tracers, Columns &columns)
    {
      const std::vector<double> &nodes = snapshot.nodes(), &weights = snapshot.weights();
      const std::vector<Sample> &samples = snapshot.sample(cell, nodes, nodes);
      const std::vector<double> ratios = snapshot.sample_tracers(tracers, cell, nodes, nodes);
      for (std::size_t k = 0; k < tracers.size(); ++k)
      {
        double volume = 0, mass = 0;
        for (std::size_t q = 0; q < samples.size(); ++q)
        {
          const double own = weights[q % nodes.size()] * weights[q / nodes.size()] *
                             samples[q].area * samples[q][Field::depth];
          volume += own;
          mass += own * ratios[k * samples.size() + q];
        }
        columns[tracers[k]].push_back(volume > 0 ? mass / volume : 0);
      }
    }

    Columns columns_of(const Snapshot &snapshot, const std::vector<Field> &fields,
                       const std::vector<std::string> &tracers)
    {
      const Corners corners = snapshot.corners();
      Columns columns;
      for (const Position &position : corners.positions)
      {
        columns["node_lon"].push_back(position.longitude / degree);
        columns["node_lat"].push_back(position.latitude / degree);
      }

      for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
      {
        const CellAddress address = snapshot.address(cell);
        const Position centre = address.position(0.5, 0.5);
        columns["face_lon"].push_back(centre.longitude / degree);
        columns["face_lat"].push_back(centre.latitude / degree);
        columns["panel"].push_back(address.panel);
        columns["level"].push_back(address.level);
        for (const unsigned int number : corners.of_cells[cell])
          columns["face_nodes"].push_back(number);
        for (const auto &[xi, eta] : {std::pair(0, 0), {1, 0}, {1, 1}, {0, 1}})
        {
          const Position corner = address.position(xi, eta);
          columns["face_lon_bounds"].push_back(
              (centre.longitude + std::remainder(corner.longitude - centre.longitude, 2 * pi)) /
              degree);
          columns["face_lat_bounds"].push_back(corner.latitude / degree);
        }

        const Sample mean = mean_of(snapshot, cell, centre);
        columns["area"].push_back(mean.area);
        for (const Field field : fields)
          columns[describe(field).name].push_back(mean[field]);
        if (!tracers.empty())
          add_tracer_means(snapshot, cell, tracers, columns);
      }
      return columns;
    }

    void define_mesh(NetcdfFile &file, const int time, const std::array<std::size_t, 2> &totals,
                     const std::vector<Field> &fields, const std::vector<std::string> &tracers,
                     const bool is_air)
    {
      const int node = file.add_dimension("n_node", totals[0]),
                face = file.add_dimension("n_face", totals[1]),
                corner = file.add_dimension("n_max_face_nodes", 4);
      const int mesh = file.add_variable("mesh", NC_INT, {},
                                         {{"cf_role", "mesh_topology"},
                                          {"long_name", "cubed sphere"},
                                          {"node_coordinates", "node_lon node_lat"},
                                          {"face_node_connectivity", "face_nodes"},
                                          {"face_dimension", "n_face"},
                                          {"face_coordinates", "face_lon face_lat"}});
      file.set(mesh, "topology_dimension", 2);
      for (const unsigned int d : {0, 1})
      {
        file.add_variable(d == 0 ? "node_lon" : "node_lat", NC_DOUBLE, {node},
                          coordinate_attributes(d));
        // CDO knows a cell by these bounds, and not by its nodes.
        const std::string centre = d == 0 ? "face_lon" : "face_lat";
        file.set(file.add_variable(centre, NC_DOUBLE, {face}, coordinate_attributes(d)),
                 {{"bounds", centre + "_bounds"}});
        file.add_variable(centre + "_bounds", NC_DOUBLE, {face, corner}, {});
      }
      file.set(file.add_variable("face_nodes", NC_INT, {face, corner},
                                 {{"cf_role", "face_node_connectivity"},
                                  {"long_name", "corners of each cell, anticlockwise"}}),
               "start_index", 0);

      const auto on_faces = [&](const int variable)
      {
        file.set(variable,
                 {{"mesh", "mesh"}, {"location", "face"}, {"coordinates", "face_lon face_lat"}});
      };
      on_faces(file.add_variable(
          "area", NC_DOUBLE, {face},
          {{"standard_name", "cell_area"}, {"long_name", "area of the cell"}, {"units", "m2"}}));
      on_faces(file.add_variable("panel", NC_INT, {face},
                                 {{"long_name", "panel of the cube"}, {"units", "1"}}));
      on_faces(file.add_variable("level", NC_INT, {face},
                                 {{"long_name", "halvings beyond the base mesh"}, {"units", "1"}}));
      const auto add_means = [&](const std::string &name, const NetcdfFile::Attributes &attributes)
      {
        const int variable = file.add_variable(name, NC_DOUBLE, {time, face}, attributes);
        on_faces(variable);
        file.set(variable, {{"cell_measures", "area: area"}});
        return variable;
      };
      for (const Field field : fields)
        add_means(describe(field).name, attributes_of(field, is_air, cell_method_of(field)));
      for (const std::string &name : tracers)
        file.set(add_means(name, attributes_of_tracer(name)),
                 {{"cell_methods", "area: mean (weighted by depth)"}});
      file.end_definitions();
    }

    /// Writes one rank's columns after those of the ranks before it, which `written` counts.
    void append(NetcdfFile &file, const Columns &columns,
                std::map<std::string, std::size_t> &written)
    {
      for (const auto &[name, values] : columns)
      {
        const int variable = file.variable(name);
        const std::size_t start = std::exchange(written[name], written[name] + values.size());
        if (name == "face_nodes" || name == "face_lon_bounds" || name == "face_lat_bounds")
          file.write(variable, {start / 4, 0}, {values.size() / 4, 4}, values.data());
        else if (file.dimensions(variable).size() == 2)
          file.write(variable, {0, start}, {1, values.size()}, values.data());
        else
          file.write(variable, {start}, {values.size()}, values.data());
      }
    }

    /// On rank 0, the columns of one rank. It never holds more than one other rank's.
    Columns columns_from(const int rank, const Columns &own, const std::vector<std::string> &names,
                         const MPI_Comm communicator)
    {
      Columns received;
      for (const std::string &name : names)
        if (const auto column = own.find(name); rank_in(communicator) == rank)
          MPI_Send(column == own.end() ? nullptr : column->second.data(),
                   column == own.end() ? 0 : static_cast<int>(column->second.size()), MPI_DOUBLE, 0,
                   0, communicator);
        else if (rank_in(communicator) == 0)
        {
          MPI_Status status = {};
          int count = 0;
          MPI_Probe(rank, 0, communicator, &status);
          MPI_Get_count(&status, MPI_DOUBLE, &count);
          received[name].resize(count);
          MPI_Recv(received[name].data(), count, MPI_DOUBLE, rank, 0, communicator,
                   MPI_STATUS_IGNORE);
        }
      return received;
    }
  } // namespace

  UgridFormat::UgridFormat(const OutputContext &context)
      : fields(context.fields), tracers(context.tracers), parameters(context.parameters)
  {
    read_time_units(parameters);
  }

  bool UgridFormat::may_write(const std::string &name) const
  {
    return number_in(name, ugrid_prefix, {"nc"}).has_value();
  }

  void UgridFormat::write(const Snapshot &snapshot, OutputSeries &series)
  {
    const std::string name = numbered(ugrid_prefix, series.times().size() - 1) + ".nc";
    series.claim({name});
    if (!is_air)
      is_air = may_be_air(snapshot);
    try
    {
      write_file(snapshot, series, series.directory() / name);
    }
    catch (const RunError &)
    {
      discard_unfinished(series.directory() / name);
      throw;
    }
  }

  void UgridFormat::write_file(const Snapshot &snapshot, const OutputSeries &series,
                               const std::filesystem::path &path) const
  {
    const MPI_Comm communicator = snapshot.communicator();
    Columns own = columns_of(snapshot, fields, tracers);
    const std::array totals = {dealii::Utilities::MPI::sum(own["node_lon"].size(), communicator),
                               dealii::Utilities::MPI::sum(own["area"].size(), communicator)};
    std::vector<std::string> names = names_of(fields, tracers);
    names.insert(names.end(), {"node_lon", "node_lat", "face_lon", "face_lat", "face_nodes", "area",
                               "panel", "level", "face_lon_bounds", "face_lat_bounds"});

    std::optional<NetcdfOutput> file;
    std::map<std::string, std::size_t> written;
    on_first_rank(communicator,
                  [&]
                  {
                    file.emplace(unfinished(path), NetcdfFile::Mode::create);
                    define_mesh(*file, describe_run(*file, "CF-1.8 UGRID-1.0", parameters, series),
                                totals, fields, tracers, *is_air);
                    append(*file, own, written);
                  });
    for (int rank = 1; rank < size_of(communicator); ++rank)
    {
      const Columns columns = columns_from(rank, own, names, communicator);
      on_first_rank(communicator, [&] { append(*file, columns, written); });
    }
    on_first_rank(communicator,
                  [&]
                  {
                    const double unused = 0;
                    file->write(file->variable("mesh"), {}, {}, &unused);
                    file->write(file->variable("time"), {0}, {1}, &series.times().back());
                    file->close();
                    rename_file(unfinished(path), path);
                  });
  }

  void UgridFormat::rewind(OutputSeries &series, const MPI_Comm communicator)
  {
    on_first_rank(communicator, [&] { remove_later_files(series, ugrid_prefix, {"nc"}); });
  }
} // namespace rkdleg::internal
