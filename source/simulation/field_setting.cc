#include "simulation/field_setting.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/land_surface.h"
#include "data/array_field.h"
#include "data/gridded_file.h"
#include "data/unit_factor.h"
#include "diagnostics/elliptic.h"
#include "input/parameter_type.h"
#include "input/parameter_use.h"
#include "io/output_parameters.h"
#include "simulation/model_arrays.h"
#include "simulation/model_core.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *set_fields_name = "Model::set_fields";

    /// One of the caller's fields.
    struct NewField
    {
      [[noreturn]] void refuse(const std::string &complaint) const
      {
        throw InputError(std::string(set_fields_name) + ": " + name + " " + complaint);
      }

      bool is_wind() const { return shown.field >= Field::eastward_wind; }
      bool is_height() const { return shown.field && !is_wind(); }

      std::string name;
      Shown shown;
      const Model::Values *values;

      /// In SI units, if it is on a grid.
      std::optional<LatLonData> grid = {};
    };

    /// A height may be given as a geopotential.
    LatLonData global_data(ModelCore &core, const NewField &field, const GriddedArray &array)
    try
    {
      if (array.times.size() > 1)
        field.refuse("has " + std::to_string(array.times.size()) + " times. Give one of them.");
      const GridAxes axes = axes_of(array);
      if (!axes.is_global)
        field.refuse(
            "is on a regional grid. Give a global one in degrees, or an array for the nodes.");

      std::optional<double> factor = 1;
      if (field.shown.field && !trimmed(array.units).empty())
      {
        const std::optional<double> as_geopotential = unit_factor(array.units, "m2/s2");
        factor = field.is_height() && as_geopotential
                     ? *as_geopotential / core.settings->problem.planet.gravity
                     : unit_factor(array.units, field.is_wind() ? "m/s" : "m");
        if (!factor)
          field.refuse(
              "has the units " + in_quotes(array.units) + ". Give it those of " +
              (field.is_wind() ? "a speed, such as m/s." : "a height or geopotential, such as m."));
      }
      LatLonData data = slice_of(array, axes);
      const Plausible plausible = field.shown.field
                                      ? plausible_for({"", field.is_wind(), {}, {}, {}}, *factor)
                                      : any_quantity;
      if (const auto doubt = refuse_gaps(data, plausible, "Fill its gaps."))
        core.report("warning: the new " + field.name + " " + *doubt);
      data.values.transform([&](const double value) { return *factor * value; });
      return data;
    }
    catch (const Complaint &complaint)
    {
      field.refuse(complaint.what());
    }

    /// With any gridded bottom last. It is local.
    std::vector<NewField> checked_fields(ModelCore &core,
                                         const std::map<std::string, Model::Values> &given)
    {
      const Problem &problem = core.settings->problem;
      std::vector<std::string> names = {"surface", "depth", "eastward_wind", "northward_wind"};
      for (const Tracer &tracer : problem.tracers.all)
        names.push_back(tracer.name);

      std::vector<NewField> fields, grounds;
      for (const auto &[name, values] : given)
      {
        const bool is_ground = name == "bottom" && std::holds_alternative<GriddedArray>(values);
        if (!is_ground && !find_option(name, names))
          throw InputError(std::string(set_fields_name) + ": " + in_quotes(name) +
                           " cannot be set. " + offer(name, names));
        const NewField field = {name, Shown(set_fields_name, core.solution(), name), &values};
        if (field.is_wind() && problem.flow_case->prescribes_wind())
          field.refuse("cannot be set, since the case prescribes its wind. Choose another case.");
        (is_ground ? grounds : fields).push_back(field);
      }
      fields.insert(fields.end(), grounds.begin(), grounds.end());
      for (NewField &field : fields)
        if (const auto *const array = std::get_if<GriddedArray>(field.values))
          field.grid = global_data(core, field, *array);
      return fields;
    }

    /// The model's own ground under a gridded surface that comes without one. That of another mesh
    /// differs, and its land would pass for water.
    LatLonData ground_under(ModelCore &core, const NewField &field)
    {
      const LatLonData &surface = *field.grid;
      std::vector<double> longitudes, latitudes;
      for (const double latitude : surface.latitudes)
        for (const double longitude : surface.longitudes)
        {
          longitudes.push_back(longitude / degree);
          latitudes.push_back(std::clamp(latitude / degree, -90., 90.));
        }
      const std::vector<double> own =
          core.arrays().sample({"bottom", "depth"}, longitudes, latitudes);
      LatLonData ground = surface;
      double n_dry = 0, n_flooded = 0;
      for (std::size_t k = 0, n = longitudes.size(); k < n; ++k)
      {
        ground.values.set(k, own[k] + core.settings->problem.dry_depth());
        n_dry += own[n + k] == 0 ? 1 : 0;
        n_flooded += own[n + k] == 0 && surface.values[k] > ground.values[k] ? 1 : 0;
      }
      if (n_flooded > 0.02 * n_dry)
        field.refuse(
            "lies above " + percent_text(n_flooded / n_dry) +
            " of the model's dry land, which may be a flood or just higher ground. Give a "
            "bottom on the same grid too. The land is dry where the surface is not above that.");
      return ground;
    }

    /// Lets a gridded surface be level under its land.
    void level_the_land(ModelCore &core, std::vector<NewField> &fields,
                        const std::optional<NewField> &ground)
    {
      const auto surface = std::find_if(
          fields.begin(), fields.end(),
          [](const NewField &field) { return field.grid && field.shown.field == Field::surface; });
      if (ground &&
          (surface == fields.end() || ground->grid->longitudes != surface->grid->longitudes ||
           ground->grid->latitudes != surface->grid->latitudes))
        ground->refuse("cannot be set. It only tells where a surface on the same grid is "
                       "dry land. Leave it out.");
      if (surface != fields.end() && core.settings->problem.allows_dry_land())
        continue_sea_under_land(*surface->grid,
                                ground ? *ground->grid : ground_under(core, *surface));
    }

    std::vector<double> interpolated(ModelCore &core, const NewField &field)
    {
      const NodeFields &nodes = core.arrays().nodes();
      const LatLonFunction function(
          *field.grid, field.is_wind() ? LatLonFunction::Kind::wind : LatLonFunction::Kind::surface,
          core.settings->resolution());
      const auto [least, most] = field.grid->values.range();
      std::vector<double> values = nodes.read(Field::bottom);
      for (std::size_t node = 0; node < values.size(); ++node)
      {
        // Interpolation must neither widen a tracer's range nor dig into dry land.
        const double value = function(nodes.position(node)),
                     floor =
                         field.shown.field == Field::surface ? values[node] : std::min(least, 0.);
        values[node] = !field.shown.field ? std::clamp(value, least, most)
                       : field.is_height() && core.settings->problem.allows_dry_land()
                           ? std::max(value, floor)
                           : value;
      }
      return values;
    }

    /// Warns if the ground that came with a surface is other ground than the model's, and not just
    /// the same on another mesh.
    void doubt_ground(ModelCore &core, const NewField &ground)
    {
      const NodeFields &nodes = core.arrays().nodes();
      const std::vector<double> given = interpolated(core, ground), areas = nodes.areas(),
                                own = nodes.read(Field::bottom), depth = nodes.read(Field::depth);
      const auto mean = [&](const auto &value_at)
      {
        double sum = 0;
        for (std::size_t node = 0; node < areas.size(); ++node)
          sum += areas[node] * value_at(node);
        return dealii::Utilities::MPI::sum(sum, core.communicator) /
               (4 * pi * square(core.settings->problem.planet.radius));
      };
      const auto rms = [&](const auto &value_at)
      { return std::sqrt(mean([&](const std::size_t k) { return square(value_at(k)); })); };
      const auto relief_of = [&](const std::vector<double> &heights)
      {
        const double level = mean([&](const std::size_t k) { return heights[k]; });
        return rms([&](const std::size_t k) { return heights[k] - level; });
      };

      // Flat ground is a whole relief away, and a very coarse mesh's smoothing half of one.
      const double distance = rms([&](const std::size_t k) { return given[k] - own[k]; }),
                   given_relief = relief_of(given), own_relief = relief_of(own),
                   noise = 1e-4 * mean([&](const std::size_t k) { return depth[k]; });
      if (distance > 0.75 * std::max(given_relief, own_relief) + noise)
        core.report("warning: the model keeps its own bottom, which is " +
                    rounded_text(distance, 3) +
                    " m (RMS) from that of the new fields. To have theirs, save it as NetCDF, and "
                    "make the model with Topography/File and Topography/Floor = none.");
    }

    /// Checks a field's values at the nodes, and gives them their place. It is local.
    void add_field(ModelCore &core, const NewField &field, const std::vector<double> &values,
                   NodeFields::Given &given)
    {
      const NodeFields &nodes = core.arrays().nodes();
      const std::optional<Field> kind = field.shown.field;
      const double *&place = !kind                    ? given.tracers[field.shown.tracer]
                             : kind == Field::surface ? given.surface
                             : kind == Field::depth
                                 ? given.depth
                                 : given.wind[kind == Field::northward_wind ? 1 : 0];
      if (place != nullptr ||
          (field.is_height() && (given.surface != nullptr || given.depth != nullptr)))
        field.refuse("says again what another field has said. Give only one of them.");
      if (values.size() != nodes.size())
        field.refuse(
            "has " + std::to_string(values.size()) + " values, but " +
            (size_of(core.communicator) > 1 ? "rank " + std::to_string(rank_in(core.communicator))
                                            : "the model") +
            " has " + std::to_string(nodes.size()) +
            " nodes. Give one for each of its points, and ask for those again after the mesh has "
            "changed.");
      for (std::size_t node = 0; node < values.size(); ++node)
        if (!std::isfinite(values[node]))
        {
          const Position position = nodes.position(node);
          field.refuse("is " + std::string(std::isnan(values[node]) ? "NaN" : "infinite") + " at " +
                       place_text(position.longitude, position.latitude) + ". Give finite values.");
        }

      // A rank without cells has given the field too.
      static constexpr double nothing = 0;
      place = values.empty() ? &nothing : values.data();
    }

    /// The surface that balances the wind, with the same mean over the water.
    std::vector<double> balanced_surface(ModelCore &core, const NodeFields::Given &given)
    {
      const Space &space = core.settings->problem.space;
      Solution windy = core.solution();
      on_every_rank(core.communicator, [&] { core.arrays().nodes().write(given, windy); });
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
      const double level =
          dealii::Utilities::MPI::sum(volume, core.communicator) /
          std::max(dealii::Utilities::MPI::sum(wet_area, core.communicator), 1e-300);
      for (std::size_t node = 0; node < areas.size(); ++node)
        surface[node] = depth[node] == 0 ? bottom[node]
                        : windy.problem.allows_dry_land()
                            ? std::max(surface[node] + level, bottom[node])
                            : surface[node] + level;
      return surface;
    }

    /// The new ranges of those tracers whose bounds would not suit the given values.
    std::map<std::string, std::array<double, 2>> ranges_for(ModelCore &core,
                                                            const NodeFields::Given &given)
    {
      const Problem &problem = core.settings->problem;
      std::map<std::string, std::array<double, 2>> ranges;
      for (unsigned int k = 0; k < problem.tracers.size() && problem.tracers.keeps_bounds; ++k)
      {
        if (given.tracers[k] == nullptr)
          continue;
        // What stays as it is, such as the 0 on dry land, is within the bounds already.
        const std::vector<double> old = core.arrays().nodes().read_tracer(k);
        double least = HUGE_VAL, most = -HUGE_VAL;
        for (std::size_t node = 0; node < old.size(); ++node)
          if (const double value = given.tracers[k][node]; value != old[node])
            std::tie(least, most) = std::pair(std::min(least, value), std::max(most, value));
        least = dealii::Utilities::MPI::min(least, core.communicator);
        most = dealii::Utilities::MPI::max(most, core.communicator);
        const Tracer &tracer = problem.tracers.all[k];
        if (least < tracer.low || most > tracer.high)
          ranges[tracer.name] = {tracer.has_source ? least : std::min(least, tracer.low),
                                 tracer.has_source ? most : std::max(most, tracer.high)};
      }
      return ranges;
    }

    void set_on_present_mesh(ModelCore &core, const std::vector<NewField> &fields,
                             const bool balance)
    {
      const NodeFields &nodes = core.arrays().nodes();
      NodeFields::Given given;
      given.tracers.resize(core.settings->problem.tracers.size());
      std::list<std::vector<double>> made;
      const auto at_nodes = [&](const NewField &field) -> const std::vector<double> &
      {
        if (const auto *const value = std::get_if<double>(field.values))
          return made.emplace_back(nodes.size(), *value);
        return field.grid ? made.emplace_back(interpolated(core, field))
                          : std::get<std::vector<double>>(*field.values);
      };
      on_every_rank(core.communicator,
                    [&]
                    {
                      for (const NewField &field : fields)
                        add_field(core, field, at_nodes(field), given);
                    });
      if (balance)
      {
        given.surface = made.emplace_back(balanced_surface(core, given)).data();
        given.depth = nullptr;
      }
      CellModes cells = core.solution();
      on_every_rank(core.communicator, [&] { nodes.write(given, cells); });
      core.take_fields(std::move(cells.numbers), ranges_for(core, given));
    }
  } // namespace

  void set_fields(ModelCore &core, const std::map<std::string, Model::Values> &given,
                  const bool balance)
  {
    const Problem &problem = core.settings->problem;
    if (balance && problem.flow_case->prescribes_wind())
      throw InputError(
          std::string(set_fields_name) +
          ": the case prescribes its wind, which no surface balances. Leave that out.");
    std::vector<NewField> fields;
    on_every_rank(core.communicator, [&] { fields = checked_fields(core, given); });
    std::optional<NewField> ground;
    if (!fields.empty() && fields.back().shown.field == Field::bottom)
    {
      ground = std::move(fields.back());
      fields.pop_back();
    }
    level_the_land(core, fields, ground);
    set_on_present_mesh(core, fields, balance);
    if (ground)
      doubt_ground(core, *ground);

    const auto has = [&](const auto &test)
    { return std::any_of(fields.begin(), fields.end(), test); };
    if (is_untouched(core.parameters, name_of::flow_case) &&
        problem.flow_case->rotation_axis()[2] != 1 &&
        has([](const NewField &field) { return field.shown.field.has_value(); }))
      core.report("warning: the default case tilts the planet's axis, and that stays so under your "
                  "fields. For a plain planet, " +
                  set_to(name_of::flow_case, "expression") + ".");

    // A grid may hold detail for which the mesh is too coarse as yet.
    if (!has([](const NewField &field) { return field.grid.has_value(); }) ||
        has([](const NewField &field)
            { return std::holds_alternative<std::vector<double>>(*field.values); }))
      return;
    for (unsigned int pass = 0; pass < problem.finest_level() && core.adapt_if_due(); ++pass)
      try
      {
        set_on_present_mesh(core, fields, balance);
      }
      catch (const InputError &error)
      {
        core.report("warning: the refined mesh keeps the fields of the coarser one. " +
                    std::string(error.what()));
        return;
      }
  }
} // namespace rkdleg::internal
