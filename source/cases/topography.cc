#include "cases/topography.h"
#include "base/text.h"
#include "cases/height_meaning.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    /// In m, before Topography/Scale.
    double read_floor(Parameters &parameters)
    {
      resolve_auto(parameters, "Topography/Floor");
      return parameters.is("Topography/Floor", "none") ? -std::numeric_limits<double>::infinity()
                                                       : parameters.number("Topography/Floor");
    }

    class WithTopography : public CaseOverTopography
    {
    public:
      WithTopography(std::unique_ptr<Case> inner, const CaseContext &context)
          : CaseOverTopography(context), inner(std::move(inner))
      {
      }

      Flow flow(const Position &position, const double time) const override
      {
        return inner->flow(position, time);
      }
      bool needs_balancing() const override { return inner->needs_balancing(); }
      double usual_duration() const override { return inner->usual_duration(); }
      Vector3 rotation_axis() const override { return inner->rotation_axis(); }
      bool is_forced() const override { return inner->is_forced(); }
      Batch forcing(const Batch &position, const double time) const override
      {
        return inner->forcing(position, time);
      }
      bool has_water_source() const override { return inner->has_water_source(); }
      Simd water_source(const Batch &position, const double time) const override
      {
        return inner->water_source(position, time);
      }
      Flow background_flow(const Position &position) const override
      {
        return inner->background_flow(position);
      }
      bool prescribes_wind() const override { return inner->prescribes_wind(); }
      Batch prescribed_wind(const Batch &position, const double time) const override
      {
        return inner->prescribed_wind(position, time);
      }
      std::vector<std::string> tracer_names() const override { return inner->tracer_names(); }
      double tracer_value(const unsigned int tracer, const Position &position,
                          const double time) const override
      {
        return inner->tracer_value(tracer, position, time);
      }
      // Over another bottom, only a prescribed wind stays the same.
      bool is_tracer_exact(const unsigned int tracer, const double time) const override
      {
        return inner->prescribes_wind() && inner->is_tracer_exact(tracer, time);
      }

    private:
      std::unique_ptr<Case> inner;
    };
  } // namespace

  Quantity relief_quantity()
  {
    return {"topography",
            false,
            {"surface_altitude", "surface_geopotential", "height_above_mean_sea_level"},
            {"bottom", "orog", "orography", "topo", "topography", "elevation", "rose", "hsurf",
             "phis", "zs", "z", "hgt"},
            {"bedrock_altitude", "height_above_reference_ellipsoid", "sea_floor_depth_below_geoid",
             "sea_floor_depth_below_mean_sea_level", "sea_floor_depth_below_reference_ellipsoid",
             "sea_floor_depth_below_sea_surface", "bathymetry", "bathy", "deptho", "depth",
             "altitude", "relief", "band1"},
            true};
  }

  Topography::Topography(const CaseContext &context, const bool bears_depths)
      : scale(context.parameters.number("Topography/Scale"))
  {
    Parameters &parameters = context.parameters;
    const double floor = read_floor(parameters);
    GriddedFiles files({parameters.input_file("Topography/File")},
                       {parameters, "Topography/File", "Topography/Select", context.planet.gravity,
                        context.report, context.budget});
    const DataSource source =
        files.find({{relief_quantity(), "Topography/Variable", "Topography/Units"}})[0];
    files.finish();

    const bool is_up = is_stated(parameters, "Topography/Positive")
                           ? parameters.choice("Topography/Positive") == "up"
                           : !may_count_down(source.variable());
    LatLonData data = is_up ? files.read(source, floor) : files.read(source);
    const double sign = counts_down(source, data.area_mean(), context) ? -1 : 1;
    const auto [low, high] = data.values.range();
    data.values.transform([&](const double value) { return std::max(floor, sign * value); });
    files.report(source, data);
    if (const double top = sign > 0 ? high : -low; top <= floor && low < high)
      context.report("warning: the topography rises only to " + rounded_text(top) +
                     " m, so Topography/Floor levels all of it. Set that to none to keep the sea "
                     "floor.");
    else if (is_own_output(source.variable()) && low < floor - 1 &&
             !is_changed(parameters, "Topography/Floor"))
      context.report("warning: the bottom of the earlier run falls to " + rounded_text(low) +
                     " m, and Topography/Floor raises it to 0. Set that to none to keep it.");

    heights = files.function_of(data, LatLonFunction::Kind::orography, context.resolution,
                                std::isfinite(floor) ? std::optional(floor) : std::nullopt);
    if (bears_depths)
      smooth_heights = files.function_of(data, LatLonFunction::Kind::surface, context.resolution);
  }

  void declare_topography(Parameters &parameters)
  {
    parameters.declare("Topography/File", "none", ParameterType::input_file().or_word("none"),
                       "A global NetCDF file. Any case's bottom becomes Scale * max(Floor, value), "
                       "averaged to the mesh.");
    parameters.declare("Topography/Variable", "auto", ParameterType::text().or_word("auto"),
                       "A height or a geopotential.");
    declare_added(parameters, "Topography/Units", ParameterType::text(),
                  "Such as m, km or m2/s2. They win over the file's.");
    declare_added(parameters, "Topography/Positive", ParameterType::choice({"up", "down"}),
                  "up for heights, or down for depths. auto goes by the file's attributes.");
    parameters.declare("Topography/Select", "", ParameterType::text(), "As Case/File/Select.");
    parameters.declare("Topography/Floor", "auto",
                       ParameterType::number().or_word("auto").or_word("none"),
                       "In m. auto is 0, which levels the sea floor, and none keeps it. For the "
                       "case earthquake, auto is none.");
    set_auto_value(parameters, "Topography/Floor", "0");
    parameters.declare("Topography/Scale", "1", ParameterType::number(), "A factor.");
  }

  bool has_topography(const Parameters &parameters)
  {
    return !parameters.is("Topography/File", "none") && !parameters.is("Topography/File", "");
  }

  void yield_to_topography(Parameters &parameters, const std::string &name)
  {
    if (has_topography(parameters))
      set_aside(parameters, name, "Topography/File replaces the bottom");
  }

  std::unique_ptr<Case> with_topography(std::unique_ptr<Case> flow_case, const CaseContext &context)
  {
    if (!has_topography(context.parameters) ||
        dynamic_cast<const HasRelief *>(flow_case.get()) != nullptr)
      return flow_case;
    return std::make_unique<WithTopography>(std::move(flow_case), context);
  }
} // namespace rkdleg::internal
