#include "simulation/model_arrays.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/land_surface.h"
#include "data/array_field.h"
#include "data/unit_factor.h"
#include "diagnostics/elliptic.h"
#include "input/parameter_type.h"
#include "io/output_parameters.h"
#include "io/point_values.h"
#include "simulation/model_core.h"

#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    namespace mpi = dealii::Utilities::MPI;

    constexpr const char *set_fields_name = "Model::set_fields";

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

    /// In SI units. A height may be given as a geopotential.
    LatLonData global_data(const std::string &name, const Shown &shown, const GriddedArray &array,
                           const Planet &planet)
    try
    {
      if (array.times.size() > 1)
        throw Complaint("has " + std::to_string(array.times.size()) + " times. Give one of them.");
      const GridAxes axes = axes_of(array);
      if (!axes.is_global)
        throw Complaint("is on a regional grid. Give a global one, or an array for the nodes.");
      if (const std::optional<std::string> gap = gap_in(array))
        throw Complaint("has " + *gap + ". Fill its gaps.");

      std::optional<double> factor = 1;
      if (shown.field && !trimmed(array.units).empty())
      {
        const bool is_height = *shown.field <= Field::bottom;
        const std::optional<double> as_geopotential = unit_factor(array.units, "m2/s2");
        factor = is_height && as_geopotential ? *as_geopotential / planet.gravity
                                              : unit_factor(array.units, is_height ? "m" : "m/s");
        if (!factor)
          throw Complaint(
              "has the units " + in_quotes(array.units) + ". Give it those of " +
              (is_height ? "a height or geopotential, such as m." : "a speed, such as m/s."));
      }
      LatLonData data = slice_of(array, axes);
      data.values.transform([&](const double value) { return *factor * value; });
      return data;
    }
    catch (const Complaint &complaint)
    {
      throw InputError(std::string(set_fields_name) + ": " + name + " " + complaint.what());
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

  void ModelArrays::add(const std::string &name, const std::vector<double> &values,
                        NodeFields::Given &given)
  {
    const auto refuse = [&](const std::string &complaint)
    { throw InputError(std::string(set_fields_name) + ": " + name + " " + complaint); };
    const auto [field, tracer] = Shown(set_fields_name, core.solution(), name);
    const double **const place = !field                           ? &given.tracers[tracer]
                                 : field == Field::surface        ? &given.surface
                                 : field == Field::depth          ? &given.depth
                                 : field == Field::eastward_wind  ? &given.wind[0]
                                 : field == Field::northward_wind ? &given.wind[1]
                                                                  : nullptr;
    if (place == nullptr)
      refuse("cannot be set. Set the surface or the depth, the two winds, and the tracers.");
    if (*place != nullptr ||
        (field && field <= Field::depth && (given.surface != nullptr || given.depth != nullptr)))
      refuse("says again what another field has said. Give only one of them.");
    if (field >= Field::eastward_wind && core.settings->problem.flow_case->prescribes_wind())
      refuse("cannot be set, since the case prescribes its wind. Choose another case.");
    if (values.size() != nodes().size())
      refuse("has " + std::to_string(values.size()) + " values, but " +
             (size_of(core.communicator) > 1 ? "rank " + std::to_string(rank_in(core.communicator))
                                             : "the model") +
             " has " + std::to_string(nodes().size()) +
             " nodes. Give one for each of its points, and ask for those again after the mesh has "
             "changed.");
    for (std::size_t node = 0; node < values.size(); ++node)
      if (!std::isfinite(values[node]))
      {
        const Position position = nodes().position(node);
        refuse("is " + std::string(std::isnan(values[node]) ? "NaN" : "infinite") + " at " +
               place_text(position.longitude, position.latitude) + ". Give finite values.");
      }

    // A rank without cells has given the field too.
    static constexpr double nothing = 0;
    *place = values.empty() ? &nothing : values.data();
  }

  ModelArrays::Arrays ModelArrays::from_grids(const std::map<std::string, Model::Values> &fields)
  {
    const Solution &solution = core.solution();
    const Problem &problem = solution.problem;
    std::map<std::string, std::pair<Shown, LatLonData>> grids;
    std::optional<LatLonData> ground;
    LatLonData *surface = nullptr;
    on_every_rank(core.communicator,
                  [&]
                  {
                    for (const auto &[name, values] : fields)
                      if (const auto *const array = std::get_if<GriddedArray>(&values))
                      {
                        const Shown shown(set_fields_name, solution, name);
                        LatLonData data = global_data(name, shown, *array, problem.planet);
                        if (shown.field == Field::bottom)
                        {
                          ground = std::move(data);
                          continue;
                        }
                        auto &kept = grids.try_emplace(name, shown, std::move(data)).first->second;
                        surface = shown.field == Field::surface ? &kept.second : surface;
                      }
                    if (ground &&
                        (surface == nullptr || ground->longitudes != surface->longitudes ||
                         ground->latitudes != surface->latitudes))
                      throw InputError(std::string(set_fields_name) +
                                       ": the bottom cannot be set. It only tells where a surface "
                                       "on the same grid is dry land. Leave it out.");
                  });

    // Without the grid's own ground, the model's tells where the land is.
    if (surface != nullptr && problem.allows_dry_land())
    {
      if (!ground)
      {
        std::vector<double> longitudes, latitudes;
        for (const double latitude : surface->latitudes)
          for (const double longitude : surface->longitudes)
          {
            longitudes.push_back(longitude / degree);
            latitudes.push_back(std::clamp(latitude / degree, -90., 90.));
          }
        const std::vector<double> bottom = sample({"bottom"}, longitudes, latitudes);
        ground = *surface;
        for (std::size_t k = 0; k < bottom.size(); ++k)
          ground->values.set(k, bottom[k] + problem.dry_depth());
      }
      continue_sea_under_land(*surface, *ground);
    }

    Arrays arrays;
    for (const auto &[name, grid] : grids)
    {
      const auto &[shown, data] = grid;
      const LatLonFunction function(data,
                                    shown.field >= Field::eastward_wind
                                        ? LatLonFunction::Kind::wind
                                        : LatLonFunction::Kind::surface,
                                    core.settings->resolution());
      const auto [least, most] = data.values.range();
      const std::vector<double> bottom = nodes().read(Field::bottom);
      std::vector<double> &values = arrays[name];
      for (std::size_t node = 0; node < bottom.size(); ++node)
      {
        // Interpolation must neither widen a tracer's range nor dig into dry land.
        double &value = values.emplace_back(function(nodes().position(node)));
        if (!shown.field)
          value = std::clamp(value, least, most);
        else if (problem.allows_dry_land() && shown.field <= Field::depth)
          value =
              std::max(value, shown.field == Field::surface ? bottom[node] : std::min(least, 0.));
      }
    }
    return arrays;
  }

  std::vector<double> ModelArrays::balanced_surface(const NodeFields::Given &given)
  {
    const Space &space = core.settings->problem.space;
    Solution windy = core.solution();
    on_every_rank(core.communicator, [&] { nodes().write(given, windy); });
    const SolutionSnapshot snapshot(windy, core.state.time);
    std::vector<Vector3> winds;
    for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
      for (const Sample &sample : snapshot.sample(cell, snapshot.nodes(), snapshot.nodes()))
        winds.push_back(sample.velocity);
    const std::vector<double> relief = balancing_relief(windy, winds).heights;

    std::vector<double> surface;
    for (std::size_t first = 0; first < relief.size(); first += square(space.storage.n_nodes))
    {
      std::array<double, max_modes> modes = {};
      space.storage.project(&relief[first], modes.data());
      const NodalValues values = space.at_nodes(modes.data());
      surface.insert(surface.end(), values.begin(), values.begin() + square(space.basis.n_nodes));
    }

    const NodeFields before(windy);
    const std::vector<double> areas = before.areas(), depth = before.read(Field::depth),
                              bottom = before.read(Field::bottom);
    double volume = 0, wet_area = 0;
    for (std::size_t node = 0; node < areas.size(); ++node)
      if (depth[node] != 0)
      {
        volume += areas[node] * (depth[node] + bottom[node] - surface[node]);
        wet_area += areas[node];
      }
    const double level = mpi::sum(volume, core.communicator) /
                         std::max(mpi::sum(wet_area, core.communicator), 1e-300);
    for (std::size_t node = 0; node < areas.size(); ++node)
      surface[node] = depth[node] == 0 ? bottom[node]
                      : windy.problem.allows_dry_land()
                          ? std::max(surface[node] + level, bottom[node])
                          : surface[node] + level;
    return surface;
  }

  std::map<std::string, std::array<double, 2>>
  ModelArrays::ranges_for(const NodeFields::Given &given)
  {
    const Problem &problem = core.settings->problem;
    std::map<std::string, std::array<double, 2>> ranges;
    for (unsigned int k = 0; k < problem.tracers.size() && problem.tracers.keeps_bounds; ++k)
    {
      if (given.tracers[k] == nullptr)
        continue;
      // What stays as it is, such as the 0 on dry land, is within the bounds already.
      const std::vector<double> old = nodes().read_tracer(k);
      double least = HUGE_VAL, most = -HUGE_VAL;
      for (std::size_t node = 0; node < old.size(); ++node)
        if (const double value = given.tracers[k][node]; value != old[node])
          std::tie(least, most) = std::pair(std::min(least, value), std::max(most, value));
      least = mpi::min(least, core.communicator);
      most = mpi::max(most, core.communicator);
      const Tracer &tracer = problem.tracers.all[k];
      if (least < tracer.low || most > tracer.high)
        ranges[tracer.name] = {tracer.has_source ? least : std::min(least, tracer.low),
                               tracer.has_source ? most : std::max(most, tracer.high)};
    }
    return ranges;
  }

  void ModelArrays::set_fields(const std::map<std::string, Model::Values> &fields,
                               const bool balance)
  {
    const Problem &problem = core.settings->problem;
    if (balance && problem.flow_case->prescribes_wind())
      throw InputError(
          std::string(set_fields_name) +
          ": the case prescribes its wind, which no surface balances. Leave that out.");
    const Arrays interpolated = from_grids(fields);
    NodeFields::Given given;
    given.tracers.resize(problem.tracers.size());
    on_every_rank(core.communicator,
                  [&]
                  {
                    for (const auto &[name, values] : fields)
                      if (const auto *const array = std::get_if<std::vector<double>>(&values))
                        add(name, *array, given);
                    for (const auto &[name, values] : interpolated)
                      add(name, values, given);
                  });

    std::vector<double> surface;
    if (balance)
    {
      surface = balanced_surface(given);
      given.surface = surface.data();
      given.depth = nullptr;
    }
    CellModes cells = core.solution();
    on_every_rank(core.communicator, [&] { nodes().write(given, cells); });
    core.take_fields(std::move(cells.numbers), ranges_for(given));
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
