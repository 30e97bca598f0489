#include "data/relief_file.h"
#include "base/text.h"
#include "base/units.h"
#include "data/file_formats.h"
#include "data/text_grid.h"

#include <rkdleg/base/errors.h>

#include <fstream>

namespace rkdleg::internal
{
  namespace
  {
    /// For the chunks of a compressed file that is read in tiles.
    constexpr std::size_t chunk_cache_bytes = 64'000'000;

    /// Blanks the gaps of a file that may have some, and lets the rule remember their markers.
    void blank_and_warn(GapRule &rule, LatLonData &data, const std::string &words,
                        const std::string &cure, const GriddedFiles::Context &context)
    {
      for (const Gap &gap : rule.blank(data))
      {
        context.report("warning: " + words + " seems to have " + gap.finding() +
                       "The file beneath shows there. If they are real, " + cure);
        rule.markers.push_back(static_cast<float>(*gap.marker));
      }
    }

    /// Reads the tiles of a huge grid.
    struct ReliefTileReader
    {
      GridValues operator()(const GridAxes &points) const
      {
        // The library would read zeros beyond the end of a classic file.
        const std::string path = file->location();
        std::error_code is_gone;
        if (const auto now = std::filesystem::file_size(path, is_gone); !is_gone && now != size)
          throw RunError("The relief " + path +
                         " has changed its size during the run. Restore it, and resume.");

        LatLonData data = slice.read(points);
        rule.blank(data);
        for (std::size_t k = 0, n = data.longitudes.size();
             k < data.values.size() && !may_have_gaps; ++k)
          if (std::isnan(data.values[k]))
            throw InputError(
                "The relief " + slice.words() + " of " + path + " has a missing value at " +
                place_text(data.longitudes[k % n], data.latitudes[k / n]) +
                ". List a coarser global file beside it, which then shows in its gaps.");
        return std::move(data.values);
      }

      std::shared_ptr<const NetcdfFile> file;
      std::uintmax_t size;
      Slice slice;
      GapRule rule;
      bool may_have_gaps;
    };

    class NetcdfRelief : public ReliefFile
    {
    public:
      NetcdfRelief(const GriddedFiles &files, const DataSource &source)
          : files(files), source(source)
      {
        path = source.slice.file.location();
        words = source.words();
        variable = source.variable();
        axes = static_cast<const GridAxes &>(source.slice.grid);
        stride = ReliefLayer::first_stride(axes);
        factor = source.factor;
      }

      LatLonData read(const bool may_have_gaps, const double floor) override
      {
        const Slice &slice = source.slice;
        LatLonData data = files.read_unchecked(source, axes.thinned(stride));
        GapRule rule = {slice.packing, plausible_for(source.request.quantity, factor),
                        slice.packing.valid_range(data.values)};
        if (may_have_gaps)
          blank_and_warn(rule, data, words, "give the variable a valid_range.", files.context);
        else
          rule.values = files.refuse_gaps(source, data, floor);
        if (stride == 1)
          return data;

        rule.is_for_tiles = true;
        reader = ReliefTileReader{files.file_of(slice), std::filesystem::file_size(path), slice,
                                  rule, may_have_gaps};
        slice.file.cache_chunks(slice.variable, chunk_cache_bytes);
        if (MemoryBudget *const budget = files.context.budget;
            budget != nullptr && slice.chunk_bytes() > 0)
          budget->kept += chunk_cache_bytes + slice.chunk_bytes();
        return data;
      }

      ReliefLayer::Reader tile_reader() const override { return reader; }

      void doubt_units(const std::pair<double, double> range) const override
      {
        files.doubt_units(source, range);
      }

    private:
      const GriddedFiles &files;
      DataSource source;
      ReliefLayer::Reader reader;
    };

    /// Whether the file that GIS programs write beside a grid names a projection.
    bool has_projection_file(std::filesystem::path path)
    {
      std::string text;
      std::getline(std::ifstream(path.replace_extension(".prj")), text, '[');
      return folded(text) == "projcs" || folded(text) == "projcrs";
    }

    class TextRelief : public ReliefFile
    {
    public:
      /// Throws a Complaint, which follows the file's name.
      TextRelief(const GriddedFiles &files, const std::filesystem::path &location,
                 const Request &request)
          : files(files), request(request), stream(location, std::ios::binary), grid(stream)
      {
        path = location;
        words = path.filename();
        if (grid.n_times)
          throw Complaint(
              "is a dtopo file, which holds an uplift. Give it in Case/Earthquake/File.");
        const std::string &units = request.item->units;
        const std::optional<double> known =
            folded(units) == "auto" ? 1 : files.factor_of(units, request.quantity);
        if (!known)
          files.context.parameters.reject(
              request.units_parameter,
              "which are not the units of a height or geopotential. Write m, say.");
        factor = *known;

        const double east = grid.west + grid.dx * static_cast<double>(grid.n_columns - 1),
                     north = grid.south + grid.dy * static_cast<double>(grid.n_rows - 1);
        const double beyond_pole = std::max(-grid.south, north) - 90;
        if (const bool is_named = has_projection_file(path);
            is_named || beyond_pole > std::min(grid.dy, 5.) || std::max(-grid.west, east) > 1080 ||
            east - grid.west > 720)
          throw Complaint("is on a projected grid, and one in degrees is needed: x runs from " +
                          rounded_text(grid.west, 8) + " to " + rounded_text(east, 8) +
                          ", and y from " + rounded_text(grid.south, 8) + " to " +
                          rounded_text(north, 8) + ". " + cure_for_projection(path, is_named));
        // A rounded cell size may take the last row a little beyond its pole.
        if (beyond_pole > std::min(0.49 * grid.dy, 0.1))
          throw Complaint(
              "has a row " + rounded_text(beyond_pole) +
              " degrees beyond a pole. If its header gives the centre of "
              "the first cell, write xllcenter and yllcenter there. Else correct its cellsize.");

        GridLine x = {"x", 1, {}}, y = {"y", 0, {}};
        for (std::size_t i = 0; i < grid.n_columns; ++i)
          x.degrees.push_back(grid.west + grid.dx * static_cast<double>(i));
        for (std::size_t j = 0; j < grid.n_rows; ++j)
          y.degrees.push_back(std::clamp(grid.south + grid.dy * static_cast<double>(j), -90., 90.));
        axes = any_axes(x, y);
      }

      LatLonData read(const bool may_have_gaps, const double floor) override
      {
        LatLonData data = all_values();
        GapRule rule = {Packing(), plausible_for(request.quantity, factor), std::nullopt};
        if (!grid.nodata)
          rule.markers = {-9999}; // ESRI's default
        if (may_have_gaps)
          blank_and_warn(rule, data, words, "change them by 0.01.", files.context);
        else
          for (const Gap &gap : find_gaps(data, rule.packing, rule.plausible))
          {
            const std::string cure =
                "list a coarser global file beside it, which then shows in its gaps.";
            if (!gap.is_doubtful && !(gap.marker && *gap.marker * factor <= floor))
              reject("has " + gap.finding() + "Give other data, or " + cure);
            files.context.report("warning: " + words + " may have " + gap.finding() +
                                 "They are taken as values. If that is wrong, " + cure);
          }
        return data;
      }

      void doubt_units(const std::pair<double, double> range) const override
      {
        if (const double extreme = -range.first > range.second ? range.first : range.second;
            std::abs(extreme) > plausible_for(request.quantity, 1).largest)
          files.context.report("warning: the topography " + words + " reaches " +
                               rounded_text(extreme) +
                               " m, far beyond any on Earth. Give its true units in " +
                               request.units_parameter + ".");
      }

    private:
      [[noreturn]] void reject(const std::string &complaint) const
      {
        files.context.parameters.reject(files.context.path_parameter,
                                        "but " + words + " " + complaint);
      }

      LatLonData all_values()
      try
      {
        files.require_room(
            words, GridValues::bytes_for(axes.size()),
            "have it read in tiles, after: gdal_translate -of netCDF -a_srs EPSG:4326 " +
                shell_word(path) + " " + converted_name());
        LatLonData data = {axes.longitude.angles, axes.latitude.angles, GridValues(axes.size()),
                           axes.is_periodic};
        const std::vector<std::size_t> &columns = axes.longitude.indices;
        grid.read(
            [&](const std::size_t row, const std::vector<double> &values)
            {
              for (std::size_t i = 0; i < columns.size(); ++i)
                data.values.set((grid.n_rows - 1 - row) * columns.size() + i, values[columns[i]]);
            });
        if (grid.seems_transposed)
          files.context.report(
              "warning: " + words + " has " + std::to_string(grid.n_columns) + " lines of " +
              std::to_string(grid.n_rows) +
              " values. If each is a row, exchange ncols and nrows in its header.");
        return data;
      }
      catch (const Complaint &complaint)
      {
        reject(complaint.what());
      }

      const GriddedFiles &files;
      Request request;
      std::ifstream stream;
      TextGrid grid;
    };
  } // namespace

  std::unique_ptr<ReliefFile> netcdf_relief(const GriddedFiles &files, const DataSource &source)
  {
    return std::make_unique<NetcdfRelief>(files, source);
  }

  std::unique_ptr<ReliefFile> text_relief(const GriddedFiles &files,
                                          const std::filesystem::path &path, const Request &request)
  try
  {
    return std::make_unique<TextRelief>(files, path, request);
  }
  catch (const Complaint &complaint)
  {
    files.context.parameters.reject(files.context.path_parameter,
                                    "but " + path.filename().string() + " " + complaint.what());
  }
} // namespace rkdleg::internal
