#include "simulation/model_arrays.h"
#include "base/collective.h"
#include "base/text.h"
#include "input/parameter_type.h"
#include "io/output_parameters.h"
#include "io/point_values.h"
#include "simulation/model_core.h"

namespace rkdleg::internal
{
  namespace
  {
    namespace mpi = dealii::Utilities::MPI;

    /// A PointSet has at most this many points, each of which takes about 350 bytes.
    constexpr std::size_t points_per_set = 1 << 17;

    Shown shown_by(const char *function, const Solution &solution, const std::string &name)
    {
      const std::vector<std::string> tracers = solution.problem.tracers.names();
      std::vector<std::string> names = field_names();
      names.insert(names.begin(), tracers.begin(), tracers.end()); // a tracer wins
      const std::optional<std::string> found = find_option(name, names);
      if (!found)
      {
        std::rotate(names.begin(), names.begin() + tracers.size(), names.end());
        throw InputError(std::string(function) + ": there is no field " + in_quotes(name) + ". " +
                         offer(name, names));
      }
      const std::size_t place = std::find(names.begin(), names.end(), *found) - names.begin();
      Shown shown(function, solution, static_cast<Field>(place - std::min(place, tracers.size())));
      if (place < tracers.size())
      {
        shown.field.reset();
        shown.tracer = place;
      }
      return shown;
    }

    std::vector<Position> positions_of(const double *longitudes, const double *latitudes,
                                       const std::size_t count)
    {
      std::vector<Position> points(count);
      for (std::size_t p = 0; p < count; ++p)
        points[p] = {longitudes[p] * degree, latitudes[p] * degree};
      return points;
    }

    void require_on_the_sphere(const std::vector<double> &longitudes,
                               const std::vector<double> &latitudes)
    {
      if (longitudes.size() != latitudes.size())
        throw InputError("Model::sample: there are " + std::to_string(longitudes.size()) +
                         " longitudes and " + std::to_string(latitudes.size()) +
                         " latitudes. Give both for each point.");
      for (std::size_t p = 0; p < longitudes.size(); ++p)
        if (!(std::abs(longitudes[p]) < 1e10 && std::abs(latitudes[p]) <= 90 + 1e-9))
          throw InputError("Model::sample: a point has the longitude " + exact_text(longitudes[p]) +
                           " and the latitude " + exact_text(latitudes[p]) +
                           ". Give both in degrees, the longitude first, with the latitude from "
                           "-90 to 90.");
    }
  } // namespace

  Shown::Shown(const char *function, const Solution &solution, const std::string &name)
      : Shown(shown_by(function, solution, name))
  {
  }

  Shown::Shown(const char *function, const Solution &solution, const Field field) : field(field)
  {
    if (has_memory(field) && solution.memories.count(field) == 0)
      throw InputError(std::string(function) + ": " + describe(field).name +
                       " has not been tracked. Add it to Output/Fields before you make the model.");
  }

  // At the nodes.

  const NodeFields &ModelArrays::nodes()
  {
    const Solution &solution = core.solution();
    return node_fields ? *node_fields : node_fields.emplace(solution);
  }

  Model::Points ModelArrays::points()
  {
    const NodeFields &own = nodes();
    Model::Points points = {{}, {}, own.areas()};
    for (std::size_t node = 0; node < own.size(); ++node)
    {
      const Position position = own.position(node);
      points.longitudes.push_back(std::fmod(position.longitude / degree + 360, 360));
      points.latitudes.push_back(position.latitude / degree);
    }
    return points;
  }

  std::vector<double> ModelArrays::field(const std::string &name)
  {
    const Shown shown("Model::field", core.solution(), name);
    if (!shown.field)
      return nodes().read_tracer(shown.tracer);
    if (NodeFields::has(*shown.field))
      return nodes().read(*shown.field);

    const SolutionSnapshot snapshot = core.snapshot_with({*shown.field});
    const std::vector<double> &points = snapshot.problem.space.basis.nodes;
    std::vector<double> values;
    for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
      for (const Sample &sample : snapshot.sample(cell, points, points))
        values.push_back(sample[*shown.field]);
    return values;
  }

  // At any points.

  std::vector<double> ModelArrays::sample(const std::vector<std::string> &names,
                                          const std::vector<double> &longitudes,
                                          const std::vector<double> &latitudes)
  {
    const MPI_Comm communicator = core.communicator;
    const Solution &solution = core.solution();
    std::vector<Shown> shown;
    on_every_rank(communicator,
                  [&]
                  {
                    for (const std::string &name : names)
                      shown.emplace_back("Model::sample", solution, name);
                    require_on_the_sphere(longitudes, latitudes);
                  });
    std::vector<double> values(names.size() * longitudes.size());
    if (size_of(communicator) == 1)
    {
      sample_together(shown, longitudes, latitudes, values.data());
      return values;
    }

    // The ranks work on one rank's points at a time. Mostly the first has them all.
    bool is_done = false;
    for (int root = 0; mpi::logical_or(!is_done, communicator); ++root)
    {
      const std::vector<double> east = mpi::broadcast(communicator, longitudes, root),
                                north = mpi::broadcast(communicator, latitudes, root);
      std::vector<double> found(names.size() * east.size());
      sample_together(shown, east, north, found.data());
      if (!is_done && east == longitudes && north == latitudes)
        std::tie(values, is_done) = std::pair(std::move(found), true);
    }
    return values;
  }

  void ModelArrays::sample_together(const std::vector<Shown> &shown,
                                    const std::vector<double> &longitudes,
                                    const std::vector<double> &latitudes, double *const values)
  {
    const Problem &problem = core.settings->problem;
    const std::size_t n = longitudes.size();

    // What a PointSet lacks goes point by point: the fields first, and then the tracers.
    std::vector<std::pair<Field, double *>> quick;
    std::vector<Field> fields;
    std::vector<std::string> tracers;
    std::vector<double *> slow;
    for (std::size_t k = 0; k < shown.size(); ++k)
      if (const std::optional<Field> field = shown[k].field;
          field && PointSet::has(problem, *field))
        quick.emplace_back(*field, values + k * n);
      else if (field)
      {
        slow.insert(slow.begin() + fields.size(), values + k * n);
        fields.push_back(*field);
      }
      else
      {
        slow.push_back(values + k * n);
        tracers.push_back(problem.tracers.all[shown[k].tracer].name);
      }

    const bool is_known =
        last_points && longitudes == last_longitudes && latitudes == last_latitudes;
    if (is_known)
      last_points->evaluate(quick);
    const SolutionSnapshot snapshot = core.snapshot_with(fields);
    for (std::size_t first = 0; first < n && !(is_known && slow.empty()); first += points_per_set)
    {
      const std::size_t count = std::min(points_per_set, n - first);
      const std::vector<Position> points =
          positions_of(&longitudes[first], &latitudes[first], count);
      if (!is_known && !quick.empty())
      {
        std::vector<std::optional<Snapshot::Location>> locations(count);
        std::transform(points.begin(), points.end(), locations.begin(),
                       [&](const Position &point) { return locate(snapshot, point); });
        last_points.emplace(snapshot.solution, points, locations).evaluate(quick);
        last_longitudes.assign(&longitudes[first], &longitudes[first] + count);
        last_latitudes.assign(&latitudes[first], &latitudes[first] + count);
        for (auto &target : quick)
          target.second += count;
      }
      if (slow.empty())
        continue;
      const std::vector<double> found = values_at(snapshot, points, fields, tracers);
      for (std::size_t k = 0; k < slow.size() && rank_in(core.communicator) == 0; ++k)
        std::copy_n(&found[k * count], count, slow[k] + first);
    }

    // All ranks but one add zero, so the sum is exact.
    for (std::size_t first = 0, size = shown.size() * n; first < size; first += points_per_set)
      MPI_Allreduce(MPI_IN_PLACE, values + first,
                    static_cast<int>(std::min(points_per_set, size - first)), MPI_DOUBLE, MPI_SUM,
                    core.communicator);
  }
} // namespace rkdleg::internal
