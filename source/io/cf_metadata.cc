#include "io/cf_metadata.h"
#include "base/text.h"
#include "data/start_date.h"
#include "state/memory_fields.h"

#include <deal.II/base/mpi.h>

#include <netcdf.h>

namespace rkdleg::internal
{
  std::string read_time_units(Parameters &parameters)
  {
    std::string text = date_text(read_start_date(parameters));
    text += std::string(" 00:00:00").substr(text.size() - 10);
    text[10] = ' ';
    return "seconds since " + text;
  }

  int describe_run(NetcdfFile &file, const std::string &conventions, Parameters &parameters,
                   const OutputSeries &series)
  {
    file.set(NetcdfFile::global, {{"Conventions", conventions},
                                  {"title", "Shallow water flow on the sphere"},
                                  {"source", "rkdleg " RKDLEG_VERSION},
                                  {"history", "Written by rkdleg " RKDLEG_VERSION
                                              ", with the parameter file in rkdleg_parameters"},
                                  {"rkdleg_parameters", as_utf8(series.parameter_text())}});
    const int time = file.add_dimension("time", NC_UNLIMITED);
    file.add_variable("time", NC_DOUBLE, {time},
                      {{"standard_name", "time"},
                       {"long_name", "time"},
                       {"units", read_time_units(parameters)},
                       {"calendar", "proleptic_gregorian"},
                       {"axis", "T"}});
    return time;
  }

  bool may_be_air(const Snapshot &snapshot)
  {
    const std::vector<double> &nodes = snapshot.nodes(), &weights = snapshot.weights();
    double ground = 0, relief = 0;
    bool has_dry_land = false;
    for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
    {
      const std::vector<Sample> &samples = snapshot.sample(cell, nodes, nodes);
      for (std::size_t q = 0; q < samples.size(); ++q)
      {
        const double volume = weights[q % nodes.size()] * weights[q / nodes.size()] *
                              samples[q].area * samples[q][Field::bottom];
        ground += volume;
        relief += std::abs(volume);
        has_dry_land |= samples[q][Field::depth] == 0;
      }
    }
    // The margin keeps rounding from deciding on a bottom whose mean is 0.
    const MPI_Comm communicator = snapshot.communicator();
    const bool is_sunken = dealii::Utilities::MPI::sum(ground + 1e-3 * relief, communicator) < 0;
    return !dealii::Utilities::MPI::logical_or(has_dry_land, communicator) && !is_sunken;
  }

  NetcdfFile::Attributes attributes_of(const Field field, const bool is_air,
                                       const std::string &in_space)
  {
    const FieldDescription &description = describe(field);
    const bool is_arrival = field == Field::arrival_time;
    const std::string in_time =
        has_memory(field) && !is_arrival ? "time: maximum (over the run so far, while wet)" : "";
    return {
        {"standard_name", is_air ? description.standard_name : ""},
        {"long_name", description.long_name},
        {"units", description.units},
        {"comment",
         is_arrival ? "since the start of the run, or -1 where nothing has arrived" : ""},
        {"cell_methods", in_time + (in_time.empty() || in_space.empty() ? "" : " ") + in_space}};
  }

  NetcdfFile::Attributes attributes_of_tracer(const std::string &name)
  {
    return {{"long_name", "tracer " + name}, {"units", "1"}};
  }

  NetcdfFile::Attributes coordinate_attributes(const unsigned int direction)
  {
    const std::string name = direction == 0 ? "longitude" : "latitude";
    return {{"standard_name", name},
            {"long_name", name},
            {"units", direction == 0 ? "degrees_east" : "degrees_north"}};
  }
} // namespace rkdleg::internal
