#include "cases/relief_files.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/height_meaning.h"
#include "data/text_grid.h"
#include "input/parameter_store.h"
#include "input/parameter_type.h"
#include "input/parameter_use.h"
#include "input/paths.h"

#include <fstream>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *relief_paths = "Topography/File",
                         *relief_variable = "Topography/Variable",
                         *relief_units = "Topography/Units",
                         *relief_positive = "Topography/Positive";

    constexpr const char *cure_for_a_region = "List a global file beside it, after a comma, such "
                                              "as /usr/share/ferret-vis/data/etopo5.cdf "
                                              "of Debian's package ferret-datasets.";

    /// A parameter's value for each file. With one file, a comma is part of the value.
    std::vector<std::string> items_for_files(const Parameters &parameters, const std::string &name,
                                             const std::size_t n_files)
    {
      const std::string text =
          name == relief_variable || is_stated(parameters, name) ? parameters.text(name) : "auto";
      std::vector<std::string> items = split(text, ',');
      if (n_files == 1 || items.size() <= 1)
        items.assign(n_files, text);
      else if (items.size() != n_files || std::count(items.begin(), items.end(), "") > 0)
        parameters.reject(
            name, std::string("but ") + relief_paths + " has " + std::to_string(n_files) +
                      " files. Write one value for all, or one for each, which may be auto.");
      return items;
    }

    /// Grids whose cells differ by rounding alone have the same.
    long coarseness_of(const GridAxes &axes)
    {
      const auto spacing = [](const GridAxis &axis)
      { return (axis.angles.back() - axis.angles.front()) / static_cast<double>(axis.size() - 1); };
      return std::lround(100 * std::log(spacing(axes.longitude) * spacing(axes.latitude)));
    }

    /// Such as "from -77.4 to -77 E and -12.3 to -12 N".
    std::string region_text(const GridAxes &axes)
    {
      const std::vector<double> &x = axes.longitude.angles, &y = axes.latitude.angles;
      const double turns = axes.is_periodic ? 0 : 2 * pi * std::floor(x.front() / (2 * pi) + 0.5);
      const auto text = [](const double angle)
      { return rounded_text(std::round(angle / degree * 1e6) / 1e6 + 0., 7); };
      return "from " + text(x.front() - turns) + " to " + text(x.back() - turns) + " E and " +
             text(y.front()) + " to " + text(y.back()) + " N";
    }

    /// Of a grid that may have gaps.
    std::string regional_digest(const LatLonData &data, const std::pair<double, double> range)
    {
      double sum = 0;
      std::size_t n_gaps = 0;
      for (std::size_t k = 0; k < data.values.size(); ++k)
        if (std::isnan(data.values[k]))
          ++n_gaps;
        else
          sum += data.values[k];
      const std::string size =
          std::to_string(data.longitudes.size()) + " x " + std::to_string(data.latitudes.size());
      if (n_gaps == data.values.size())
        return size + ": no values";
      return size + ": from " + rounded_text(range.first, 6) + " to " +
             rounded_text(range.second, 6) + ", mean " +
             rounded_text(sum / static_cast<double>(data.values.size() - n_gaps), 6) + " m" +
             (n_gaps > 0 ? ", with " + std::to_string(n_gaps) + " missing" : "");
    }

    /// Whether the values match the grid beneath as depths, or as heights, if either is clear. A
    /// few points of that grid say little of a coast.
    std::optional<bool> matches_as_depths(const LatLonData &data, const ReliefGrid &beneath,
                                          const double floor)
    {
      const std::vector<double> &x = data.longitudes, &y = data.latitudes;
      double size = 0, as_heights = 0, as_depths = 0, n_values = 0, n_points = 0;
      for (std::size_t j = 0; j < y.size(); j += y.size() / 64 + 1)
        for (std::size_t i = 0; i < x.size(); i += x.size() / 64 + 1, ++n_points)
          if (const double value = data.values[j * x.size() + i]; !std::isnan(value))
          {
            const double other = beneath.at(x[i], y[j], {false, floor});
            size += std::abs(other);
            as_heights += std::abs(std::max(value, floor) - other);
            as_depths += std::abs(std::max(-value, floor) - other);
            ++n_values;
          }
      const double area = (x.back() - x.front()) * (y.back() - y.front()) * n_values / n_points;
      if (area < 25 * beneath.dx() * beneath.dy() ||
          std::min(as_heights, as_depths) >=
              std::min(size / 2, std::max(as_heights, as_depths) / 4))
        return std::nullopt;
      return as_depths < as_heights;
    }

    /// Turns values in m into heights. Gaps stay NaN.
    void sign_and_floor(GridValues &values, const bool is_down, const double floor)
    {
      values.transform([=, sign = is_down ? -1. : 1.](const double value)
                       { return sign * value <= floor ? floor : sign * value; });
    }
  } // namespace

  ReliefFiles::ReliefFiles(const CaseContext &context, const Quantity &quantity, const double floor)
      : context(context), floor(floor)
  {
    open(input_files(context.parameters, relief_paths), quantity);
    const std::vector<std::string> directions =
        items_for_files(context.parameters, relief_positive, entries.size());
    for (std::size_t k = 0; k < entries.size(); ++k)
      try
      {
        entries[k].positive = to_choice(directions[k], {"auto", "up", "down"});
      }
      catch (const Complaint &complaint)
      {
        context.parameters.reject(relief_positive, complaint.what());
      }
    stack_up();
  }

  void ReliefFiles::open(const std::vector<std::filesystem::path> &paths, const Quantity &quantity)
  {
    Parameters &parameters = context.parameters;
    std::vector<std::string> variables = items_for_files(parameters, relief_variable, paths.size());
    const std::vector<std::string> units = items_for_files(parameters, relief_units, paths.size());
    const auto request_for = [&](const std::size_t k, const std::size_t among_netcdf) -> Request {
      return {quantity, relief_variable, relief_units, {{among_netcdf, variables[k], units[k]}}};
    };

    std::vector<bool> is_text;
    std::vector<std::filesystem::path> netcdf_paths;
    std::vector<Request> requests;
    for (std::size_t k = 0; k < paths.size(); ++k)
    {
      std::ifstream stream(paths[k], std::ios::binary);
      is_text.push_back(is_text_grid(stream));
      if (is_text.back())
        continue;
      requests.push_back(request_for(k, netcdf_paths.size()));
      netcdf_paths.push_back(paths[k]);
    }
    netcdf.emplace(netcdf_paths,
                   GriddedFiles::Context{parameters, relief_paths, "Topography/Select",
                                         context.planet.gravity, context.report, context.budget,
                                         paths.size() == 1 ? GridExtent::global : GridExtent::any,
                                         cure_for_a_region});
    const std::vector<DataSource> sources = netcdf->find(requests);
    netcdf->finish();

    auto source = sources.begin();
    for (std::size_t k = 0; k < paths.size(); ++k)
    {
      entries.push_back({is_text[k] ? text_relief(*netcdf, paths[k], request_for(k, 0))
                                    : netcdf_relief(*netcdf, *source++),
                         ""});
      variables[k] = is_text[k] ? "auto" : entries[k].file->variable->name();
    }
    parameters.resolve(relief_variable, join(variables));
    if (sources.empty())
      set_aside(parameters, relief_variable, "a text grid has no variables");
  }

  void ReliefFiles::stack_up()
  {
    for (Entry &entry : entries)
      stack.push_back(&entry);
    // Of two that are equally fine, the smaller lies on top. The order of the list never counts.
    const auto rank = [](const Entry *const entry)
    {
      const ReliefFile &file = *entry->file;
      return std::tuple(coarseness_of(file.axes), file.axes.is_global, file.axes.size(),
                        file.path.filename(), file.path);
    };
    std::sort(stack.begin(), stack.end(),
              [&](const Entry *a, const Entry *b) { return rank(a) < rank(b); });

    const ReliefFile *base = nullptr;
    for (const Entry *const entry : stack)
      if (const ReliefFile &file = *entry->file; file.axes.is_global)
      {
        if (base != nullptr && coarseness_of(base->axes) == coarseness_of(file.axes))
          context.parameters.reject(
              relief_paths,
              "but " + base->words + " and " + file.words +
                  " are both global and equally fine, so neither wins. List only one of them.");
        base = &file;
      }
    if (base == nullptr)
      context.parameters.reject(relief_paths,
                                "but " + stack.back()->file->words + " is on a regional grid, " +
                                    region_text(stack.back()->file->axes) +
                                    ", and no file covers the globe. " + cure_for_a_region);
    for (; stack.back()->file.get() != base; stack.pop_back())
      context.report("warning: nothing is taken from " + stack.back()->file->words +
                     ", since the global " + base->words + " is finer.");
  }

  LatLonData ReliefFiles::read(Entry &entry, const ReliefGrid *const beneath)
  {
    ReliefFile &file = *entry.file;
    const bool is_auto = entry.positive == "auto",
               may_be_down = is_auto ? file.variable && may_count_down(*file.variable)
                                     : entry.positive == "down";
    LatLonData data = file.read(beneath != nullptr, may_be_down ? -HUGE_VAL : floor);
    if (file.factor != 1)
      data.values.transform([factor = file.factor](const double value) { return factor * value; });

    const auto [low, high] = data.values.range();
    bool is_down = may_be_down;
    if (is_auto && beneath != nullptr)
      is_down = region_counts_down(file, high, matches_as_depths(data, *beneath, floor), context);
    else if (is_auto && may_be_down)
      is_down = counts_down(*file.variable, data.area_mean(), context);
    entry.positive = is_down ? "down" : "up";
    lowest = std::min(lowest, is_down ? -high : low);
    highest = std::max(highest, is_down ? -low : high);

    sign_and_floor(data.values, is_down, floor);
    report(file, data, beneath == nullptr);
    return data;
  }

  void ReliefFiles::report(const ReliefFile &file, const LatLonData &data, const bool is_base) const
  {
    const auto range = data.values.range();
    std::string digest = is_base ? digest_of(data, range, " m") : regional_digest(data, range);
    if (file.stride > 1)
      digest = std::to_string(file.axes.longitude.size()) + " x " +
               std::to_string(file.axes.latitude.size()) + ", read in tiles, with a sample of " +
               digest;
    const std::string label = is_base ? "topography" : "topography " + region_text(file.axes);
    context.report("The " + label + " is " + file.words + ", " + digest);
    ParameterStore::of(context.parameters)
        .digests[is_base && file.stride == 1 ? label
                                             : "topography of " + as_utf8(file.path.filename())] =
        digest;
    if (range.first <= range.second)
      file.doubt_units(range);
    else if (file.stride == 1)
      context.report("warning: nothing is taken from " + file.words +
                     ", since all its values are missing.");
  }

  LatLonData ReliefFiles::read_base()
  {
    return read(*stack.back(), nullptr);
  }

  ReliefLayer ReliefFiles::layer_of(const Entry &entry, LatLonData data) const
  {
    const ReliefFile &file = *entry.file;
    const auto read_heights = [read = file.tile_reader(), factor = file.factor,
                               is_down = entry.positive == "down",
                               floor = floor](const GridAxes &points)
    {
      GridValues values = read(points);
      values.transform([&](const double value) { return factor * value; });
      sign_and_floor(values, is_down, floor);
      return values;
    };
    ReliefLayer layer(file.axes, file.stride, std::move(data.values), read_heights,
                      &entry != stack.back());
    if (MemoryBudget *const budget = context.budget)
      budget->kept += layer.bytes();
    return layer;
  }

  ReliefMosaic ReliefFiles::mosaic_over(LatLonData base, const bool is_cubic)
  {
    ReliefLayer lowest_layer = layer_of(*stack.back(), std::move(base));
    ReliefMosaic mosaic = {{}, {is_cubic, floor}};
    for (Entry *const entry : stack)
      if (entry != stack.back())
        mosaic.layers.push_back(layer_of(*entry, read(*entry, &lowest_layer.overview())));
    mosaic.layers.push_back(std::move(lowest_layer));
    return mosaic;
  }

  void ReliefFiles::finish() const
  {
    std::vector<std::string> directions(entries.size());
    std::transform(entries.begin(), entries.end(), directions.begin(),
                   [](const Entry &entry) { return entry.positive; });
    resolve_added(context.parameters, relief_positive, join(directions));

    const std::optional<FileVariable> &variable = stack.back()->file->variable;
    if (highest <= floor && lowest < highest)
      context.report("warning: the topography rises only to " + rounded_text(highest) +
                     " m, so Topography/Floor levels all of it. Set that to none to keep the sea "
                     "floor.");
    else if (variable && is_own_output(*variable) && lowest < floor - 1 &&
             !is_changed(context.parameters, "Topography/Floor"))
      context.report("warning: the bottom of the earlier run falls to " + rounded_text(lowest) +
                     " m, and Topography/Floor raises it to 0. Set that to none to keep it.");
  }
} // namespace rkdleg::internal
