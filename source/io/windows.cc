#include "io/windows.h"
#include "base/text.h"
#include "base/units.h"
#include "diagnostics/solution_snapshot.h"
#include "geometry/lonlat_box.h"
#include "input/parameter_use.h"
#include "io/numbered_files.h"

#include <cctype>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *windows_parameter = "Output/Windows";
    constexpr std::size_t longest_window_name = 64;

    /// A window is written a few rows at a time, so its width decides the memory. Its area decides
    /// the file's size, which is then 200 MB for each field and output.
    constexpr double most_window_points = 2.5e7, most_points_on_a_side = 1e5;

    /// In degrees. That is 0.1 mm on Earth, and far above the rounding of a longitude.
    constexpr double least_window_spacing = 1e-9;

    /// The steps of about this spacing that fit a span, and how far they reach. A spacing that is
    /// rounded, as a second of arc must be, still reaches the end.
    std::pair<double, double> steps_over(const double low, const double high, const double spacing)
    {
      const double count = (high - low) / spacing, nearest = std::round(count);
      if (std::abs(count - nearest) <= 1e-4 * nearest)
        return {nearest, high};
      return {std::floor(count), low + std::floor(count) * spacing};
    }

    std::vector<double> even_points(const double low, const double high, const double n_steps)
    {
      std::vector<double> points(static_cast<std::size_t>(n_steps) + 1, high);
      for (std::size_t k = 0; k + 1 < points.size(); ++k)
        points[k] = low + (high - low) * static_cast<double>(k) / n_steps;
      return points;
    }

    void require_free_name(const std::string &name,
                           const std::vector<std::unique_ptr<OutputFormat>> &formats,
                           const std::vector<std::string> &earlier)
    {
      const auto is_allowed = [](const unsigned char c)
      { return c < 128 && (std::isalnum(c) != 0 || c == '_' || c == '-'); };
      if (name.empty() || name[0] == '-' || name.size() > longest_window_name ||
          !std::all_of(name.begin(), name.end(), is_allowed))
        throw Complaint("whose name cannot be a file's. Write up to " +
                        std::to_string(longest_window_name) +
                        " letters, digits, underscores and inner hyphens, without \".nc\".");

      // Some file systems ignore the letter case, and a resumed run may turn a format on.
      if (std::count(earlier.begin(), earlier.end(), folded(name)) > 0)
        throw Complaint("whose name is that of another window. Give each its own.");
      const std::string file = folded(name) + ".nc";
      if (file == "latlon.nc" || number_in(file, "ugrid", {"nc"}) ||
          std::any_of(formats.begin(), formats.end(),
                      [&](const auto &format) { return format->may_write(name + ".nc"); }))
        throw Complaint("whose file " + name + ".nc belongs to a format. Choose another name.");
    }
  } // namespace

  void Window::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, windows_parameter, ParameterType::text(),
                  "none, or regional grids in degrees, with semicolons between them, as: name, "
                  "west, east, south, north, spacing. Each is written as NAME.nc, like latlon.nc, "
                  "whatever Formats says.",
                  "none");
  }

  bool Window::are_asked_for(const Parameters &parameters)
  {
    return is_the_librarys(parameters, windows_parameter) &&
           !parameters.is(windows_parameter, "none") && !parameters.is(windows_parameter, "");
  }

  void Window::add_all(const OutputContext &context,
                       std::vector<std::unique_ptr<OutputFormat>> &formats)
  {
    if (!are_asked_for(context.parameters))
      return;
    std::vector<std::string> earlier;
    for (const std::string &item : split(context.parameters.text(windows_parameter), ';'))
      try
      {
        const std::vector<std::string> parts = split(item, ',');
        if (parts.empty())
          continue;
        if (parts.size() != 6)
          throw Complaint("which is not a name and five numbers. Write \"name, west, east, south, "
                          "north, spacing\", with decimal points, and semicolons between windows.");
        require_free_name(parts[0], formats, earlier);
        earlier.push_back(folded(parts[0]));
        formats.push_back(std::make_unique<Window>(context, parts));
      }
      catch (const Complaint &complaint)
      {
        context.parameters.reject(windows_parameter,
                                  "with the window " + in_quotes(item) + ", " + complaint.what());
      }
  }

  Window::Window(const OutputContext &context, const std::vector<std::string> &parts)
      : GridFile(context, parts[0] + ".nc", true)
  {
    const LonLatBox box = read_box(&parts[1]);
    const double spacing = parse_number(parts[5]), width = box.east - box.west,
                 height = box.north - box.south;
    if (!(spacing >= least_window_spacing))
      throw Complaint("whose spacing is below " + exact_text(least_window_spacing) +
                      ". Write the distance between its points, in degrees.");
    const auto [columns, east] = steps_over(box.west, box.east, spacing);
    const auto [rows, north] = steps_over(box.south, box.north, spacing);
    const std::string size = rounded_text(width, 6) + " by " + rounded_text(height, 6) + " degrees";
    if (std::min(columns, rows) < 1)
      throw Complaint("whose spacing is more than its " + size +
                      " hold. Write a smaller spacing, in degrees.");
    if (columns * rows > most_window_points || std::max(columns, rows) > most_points_on_a_side)
    {
      const double least = std::max(std::sqrt(width * height / most_window_points),
                                    std::max(width, height) / most_points_on_a_side);
      throw Complaint("which has " + exact_text(columns + 1) + " by " + exact_text(rows + 1) +
                      " points, too many for the memory and the disk. It spans " + size +
                      ", eastwards from its first longitude. Make it smaller, or write a spacing "
                      "of at least " +
                      rounded_text(1.06 * least, 2) + ".");
    }
    longitudes = even_points(box.west, east, columns);
    latitudes = even_points(box.south, north, rows);
  }

  void Window::write(const Snapshot &snapshot, OutputSeries &series)
  {
    GridFile::write(dynamic_cast<const SolutionSnapshot &>(snapshot).on_finest_ground(), series);
  }

  void Window::reject_grid(const std::filesystem::path &path,
                           const std::vector<double> &its_longitudes,
                           const std::vector<double> &its_latitudes) const
  {
    const double spacing = (its_latitudes.back() - its_latitudes.front()) /
                           static_cast<double>(its_latitudes.size() - 1);
    std::vector<std::string> parts = {path.stem()};
    for (const double number : {its_longitudes.front(), its_longitudes.back(),
                                its_latitudes.front(), its_latitudes.back(), spacing})
      parts.push_back(rounded_text(number, 12));
    parameters.reject(windows_parameter,
                      "but " + path.string() + " has the window " + in_quotes(join(parts)) +
                          ". Keep that, give the new window another name, or move the file away.");
  }
} // namespace rkdleg::internal
