#include "io/probes.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_use.h"
#include "io/csv.h"
#include "io/output_parameters.h"
#include "io/point_values.h"

#include <map>

namespace rkdleg::internal
{
  namespace
  {
    const std::string probes_name = "probes.csv";
  }

  void Probes::declare_parameters(Parameters &parameters)
  {
    parameters.declare("Output/Probes", "", ParameterType::text(),
                       "Points for probes.csv, in degrees, as: lon, lat; lon, lat");
    declare_added(parameters, "Output/Probe interval", ParameterType::duration(),
                  "Simulated time between the rows of probes.csv. Steps land on those times. auto "
                  "is Output/Interval.");
  }

  Probes::Probes(const OutputContext &context) : fields(context.fields), tracers(context.tracers)
  {
    const Parameters &parameters = context.parameters;
    for (const std::string &item : split(parameters.text("Output/Probes"), ';'))
      try
      {
        const std::vector<std::string> parts = split(item, ',');
        if (parts.empty())
          continue;
        if (parts.size() != 2)
          throw Complaint(
              "which is not two numbers. Write \"lon, lat; lon, lat\", with decimal points.");
        const double longitude = parse_number(parts[0]), latitude = parse_number(parts[1]);
        if (std::abs(longitude) > 360 || std::abs(latitude) > 90)
          throw Complaint("which is not on the sphere. Write a longitude within 360, and then a "
                          "latitude within 90.");
        numbers.push_back(static_cast<double>(places.size()));
        places.push_back({longitude, latitude});
        points.emplace_back(longitude * degree, latitude * degree);
      }
      catch (const Complaint &complaint)
      {
        parameters.reject("Output/Probes",
                          "with the point " + in_quotes(item) + ", " + complaint.what());
      }
  }

  bool Probes::may_write(const std::string &name) const
  {
    return !points.empty() && name == probes_name;
  }

  void Probes::write(const Snapshot &snapshot, OutputSeries &series) const
  {
    if (points.empty())
      return;
    const std::vector<double> values = values_at(snapshot, points, fields, tracers);
    std::vector<std::string> header = {"time", "probe", "lon", "lat"};
    const std::vector<std::string> names = names_of(fields, tracers);
    header.insert(header.end(), names.begin(), names.end());
    std::vector<std::vector<double>> rows(points.size());
    for (std::size_t p = 0; p < points.size(); ++p)
    {
      rows[p] = {snapshot.time(), numbers[p], places[p][0], places[p][1]};
      for (std::size_t f = 0; f < names.size(); ++f)
        rows[p].push_back(values[f * points.size() + p]);
    }
    series.claim({probes_name});
    on_first_rank(snapshot.communicator(),
                  [&] { append_csv(series.directory() / probes_name, header, rows); });
  }

  std::vector<std::string> Probes::on_dry_land(const Snapshot &snapshot) const
  {
    const std::vector<double> depths = values_at(snapshot, points, {Field::depth});
    std::vector<std::string> dry;
    for (std::size_t p = 0; p < points.size(); ++p)
      if (numbers[p] >= first_new_number && depths[p] == 0)
        dry.push_back(exact_text(places[p][0]) + ", " + exact_text(places[p][1]));
    return dry;
  }

  void Probes::rewind(const OutputSeries &series, const double time, const MPI_Comm communicator)
  {
    std::map<double, std::array<double, 2>> known;
    on_first_rank(communicator,
                  [&]
                  {
                    // The rows of probes that have all been dropped must not outlast their time.
                    const std::vector<std::string> ours = series.claimed();
                    if (std::count(ours.begin(), ours.end(), probes_name) == 0)
                      return;
                    rewind_csv(series.directory() / probes_name, time);
                    each_csv_row(series.directory() / probes_name, 4,
                                 [&](const std::vector<double> &row) {
                                   known[row[1]] = {row[2], row[3]};
                                 });
                  });

    double next = first_new_number = known.empty() ? 0 : known.rbegin()->first + 1;
    for (std::size_t p = 0; p < places.size(); ++p)
    {
      const auto found = std::find_if(known.begin(), known.end(),
                                      [&](const auto &old) { return old.second == places[p]; });
      numbers[p] = found != known.end() ? found->first : next++;
      if (found != known.end())
        known.erase(found);
    }
  }
} // namespace rkdleg::internal
