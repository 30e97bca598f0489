// How the case file reads its surface and its bottom.
#include "cases/file_case.h"
#include "cases/height_meaning.h"
#include "cases/land_surface.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    /// The bottom among the variables of this program's outputs. `report` may be null.
    std::optional<LatLonData> bottom_among(const std::vector<FileVariable> &own,
                                           GriddedFiles &files,
                                           const std::function<void(const std::string &)> &report)
    {
      const std::vector<FileVariable> bottoms = variables_named("bottom", own),
                                      surfaces = variables_named("surface", own),
                                      depths = variables_named("depth", own);
      if (!bottoms.empty())
      {
        const DataSource source = files.source_of(bottoms[0], "bottom");
        LatLonData data = files.read(source);
        if (report)
          files.report(source, data);
        return data;
      }
      if (surfaces.empty() || depths.empty() || surfaces[0].file != depths[0].file ||
          surfaces[0].file->dimensions(surfaces[0].index) !=
              depths[0].file->dimensions(depths[0].index))
        return std::nullopt;

      LatLonData data = files.read(files.source_of(surfaces[0], "surface"));
      const LatLonData depth = files.read(files.source_of(depths[0], "depth"));
      for (std::size_t k = 0; k < data.values.size(); ++k)
        data.values.set(k, data.values[k] - depth.values[k]);
      if (report)
        report("The bottom is the file's surface less its depth.");
      return data;
    }

    bool has_dry_land(const LatLonData &heights, const bool are_depths, const LatLonData &bottom)
    {
      for (std::size_t k = 0; k < heights.values.size(); ++k)
        if (heights.values[k] <= (are_depths ? 0 : bottom.values[k]))
          return true;
      return false;
    }
  } // namespace

  std::optional<LatLonData> FileCase::bottom_beside(const DataSource &source, GriddedFiles &files)
  {
    std::vector<FileVariable> own;
    std::copy_if(files.variables.begin(), files.variables.end(), std::back_inserter(own),
                 [&](const FileVariable &variable)
                 { return variable.file == source.variable().file && is_own_output(variable); });
    return bottom_among(own, files, nullptr);
  }

  std::optional<LatLonData> FileCase::read_bottom(GriddedFiles &files, const CaseContext &context)
  {
    std::vector<FileVariable> own;
    std::copy_if(files.variables.begin(), files.variables.end(), std::back_inserter(own),
                 is_own_output);
    if (std::optional<LatLonData> data = bottom_among(own, files, context.report))
    {
      ground = files.function_of(*data, LatLonFunction::Kind::surface, context.resolution);
      return data;
    }

    const std::string flat = "the bottom is flat. Set Topography/File to give it one.";
    if (!own.empty())
      context.report("warning: " + own[0].file->location().filename().string() +
                     " does not hold the bottom of the run that wrote it, so " + flat);
    else
    {
      // Of the names for a bottom, those that a state's own height does not go by.
      Quantity relief = relief_quantity();
      relief.takes_only_variable = false;
      relief.usual_names = {"bottom", "orog", "orography", "topo", "topography",
                            "hsurf",  "phis", "zs",        "hs",   "b"};
      relief.further_names = {"bathymetry", "sea_floor_depth_below_geoid"};
      for (const FileVariable &variable : variables_for(relief, files.variables))
        if (variable.name() !=
            ParameterStore::of(context.parameters).at("Case/File/Surface variable").value)
          context.report("warning: " + variable.name() + " of " +
                         variable.file->location().filename().string() +
                         " may be topography, but it is not used, and " + flat);
    }
    return std::nullopt;
  }

  void FileCase::read_heights(const GriddedFiles &files, const DataSource &source,
                              const std::optional<LatLonData> &own_bottom,
                              const CaseContext &context)
  {
    Parameters &parameters = context.parameters;
    LatLonData data = files.read(source);
    const SurfaceIs meaning = meaning_of_surface(source, data.values.range().first,
                                                 ground || has_topography(parameters), parameters);
    are_depths = meaning == SurfaceIs::depth;
    if (meaning == SurfaceIs::anomaly)
      datum = parameters.number("Case/File/Mean surface");
    else
      set_aside(parameters, "Case/File/Mean surface",
                "the surface is neither an anomaly nor balanced");

    DataSource named = source;
    named.request.quantity.label = are_depths                      ? "depth"
                                   : meaning == SurfaceIs::anomaly ? "surface's anomaly"
                                                                   : "surface";
    files.report(named, data);

    const bool shares_grid = own_bottom && own_bottom->longitudes == data.longitudes &&
                             own_bottom->latitudes == data.latitudes;
    if (shares_grid && meaning != SurfaceIs::anomaly && has_dry_land(data, are_depths, *own_bottom))
    {
      for (std::size_t k = 0; k < data.values.size() && are_depths; ++k)
        data.values.set(k, data.values[k] + own_bottom->values[k]);
      are_depths = false;
      continue_sea_under_land(data, *own_bottom);
    }
    else if (are_depths && has_topography(parameters) &&
             static_cast<double>(data.values.count([](const double depth) { return depth <= 0; })) >
                 0.01 * static_cast<double>(data.values.size()))
      context.report("warning: the depth has dry land, but the bottom comes from another file, so "
                     "their coasts differ and will make waves. Give the surface instead, with the "
                     "level of the sea on land too.");
    heights = files.function_of(data, LatLonFunction::Kind::surface, context.resolution);
  }
} // namespace rkdleg::internal
