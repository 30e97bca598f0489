#include "cases/topography.h"
#include "cases/relief_files.h"
#include "data/averaged_relief.h"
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
      /// The bottom comes from a CaseContext, or from another such case.
      template <typename Ground>
      WithTopography(std::unique_ptr<Case> inner, const Ground &ground)
          : CaseOverTopography(ground), inner(std::move(inner))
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
      : scale(context.parameters.number("Topography/Scale")), finest_width(1.2 * context.resolution)
  {
    Parameters &parameters = context.parameters;
    const double floor = read_floor(parameters);
    const bool is_cubic = !is_the_librarys(parameters, "Topography/Interpolation") ||
                          parameters.choice("Topography/Interpolation") == "cubic";
    ReliefFiles files(context, relief_quantity(), floor);
    if (bears_depths && !files.is_one_whole_grid())
      parameters.reject("Topography/File",
                        "but Case/File/Path holds depths, which need the one global grid that they "
                        "were measured from, with at most 2^26 points. Give that alone, or give "
                        "the surface instead of the depths.");

    LatLonData base = files.read_base();
    if (bears_depths)
      smooth_heights =
          files.gridded().function_of(base, LatLonFunction::Kind::surface, context.resolution);
    if (context.is_uniform && is_cubic && files.is_one_whole_grid())
      heights =
          files.gridded().function_of(base, LatLonFunction::Kind::orography, context.resolution,
                                      std::isfinite(floor) ? std::optional(floor) : std::nullopt);
    relief = std::make_shared<AveragedRelief>(files.mosaic_over(std::move(base), is_cubic));
    if (context.budget != nullptr)
      context.budget->kept += relief->bytes(finest_width / 4);
    files.finish();
  }

  double Topography::averaged(const Position &position, const double width) const
  {
    const bool is_resampled = heights && width > finest_width / 2;
    return scale * (is_resampled ? (*heights)(position) : (*relief)(position, width));
  }

  void declare_topography(Parameters &parameters)
  {
    parameters.declare(
        "Topography/File", "none", ParameterType::input_file().or_word("none"),
        "A global grid and any regional ones, separated by commas: NetCDF, ESRI ASCII, or "
        "GeoClaw's types 2 and 3. "
        "The finest with a value counts. Any case's bottom becomes Scale * max(Floor, value), "
        "averaged to the mesh.");
    parameters.declare("Topography/Variable", "auto", ParameterType::text().or_word("auto"),
                       "A height or a geopotential. One for all files, or one for each.");
    declare_added(parameters, "Topography/Units", ParameterType::text(),
                  "Such as m, km or m2/s2, for all files or for each. They win over the file's. A "
                  "text grid is in m.");
    declare_added(parameters, "Topography/Positive", ParameterType::text(),
                  "up for heights, or down for depths, for all files or for each. auto goes by the "
                  "file's attributes.");
    declare_added(parameters, "Topography/Interpolation",
                  ParameterType::choice({"cubic", "linear"}),
                  "The ground between a file's points: cubic, or linear for bilinear.", "cubic");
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

  std::unique_ptr<Case> with_topography(std::unique_ptr<Case> flow_case, const CaseContext &context,
                                        const Case *const earlier)
  {
    if (!has_topography(context.parameters) ||
        dynamic_cast<const HasRelief *>(flow_case.get()) != nullptr)
      return flow_case;
    if (const auto *const known = dynamic_cast<const CaseOverTopography *>(earlier))
      return std::make_unique<WithTopography>(std::move(flow_case), *known);
    return std::make_unique<WithTopography>(std::move(flow_case), context);
  }
} // namespace rkdleg::internal
