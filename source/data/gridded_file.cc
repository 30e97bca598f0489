// How GriddedFiles finds its sources. gridded_values.cc has how it reads them.
#include "data/gridded_file.h"
#include "base/text.h"
#include "base/units.h"
#include "data/file_formats.h"
#include "data/netcdf_variables.h"
#include "data/unit_factor.h"
#include "input/parameter_use.h"

#include <rkdleg/base/errors.h>

#include <map>

namespace rkdleg::internal
{
  namespace
  {
    Selection read_selection(const Parameters &parameters, const std::string &name)
    try
    {
      return Selection(parameters.text(name));
    }
    catch (const Complaint &complaint)
    {
      parameters.reject(name, complaint.what());
    }

    std::string file_name(const NetcdfFile &file)
    {
      return file.location().filename();
    }

    std::string cure_for_grid(const FileVariable &variable, const std::string &cause,
                              const std::string &cure_for_a_region)
    {
      const auto mentions = [&](const char *word) { return cause.find(word) != std::string::npos; };
      const auto command = [&](const std::string &operators)
      {
        return "\"cdo " + operators + " " + shell_word(variable.file->location()) + " " +
               converted_name() + "\".";
      };
      const std::string kind = variable.text("CDI_grid_type") + variable.text("grid_type");
      if (kind == "spectral")
        return "Make one of spectral data with " + command("sp2gp");
      if (kind == "gaussian_reduced")
        return "Make one of a reduced grid with " + command("setgridtype,regular");
      if (mentions("unstructured"))
        return "If the data covers the globe, make one with " +
               command("remapdis,r360x180 -selname," + shell_word(variable.name()));
      if (mentions("has no coordinate"))
        return "If it has one, give it coordinates in degrees_east and degrees_north.";
      if (cure_for_a_region.empty())
        return "Give data for the whole globe.";
      if (mentions("is on a projected") || mentions("beyond the poles"))
        return cure_for_projection(variable.file->location(),
                                   !variable.text("grid_mapping").empty());
      return mentions("is on a regional") ? cure_for_a_region : "Give data on such a grid.";
    }
  } // namespace

  std::string DataSource::words() const
  {
    return slice.words() + " of " + file_name(slice.file);
  }

  GriddedFiles::GriddedFiles(const std::vector<std::filesystem::path> &paths, Context given)
      : context(std::move(given)), parameters(context.parameters),
        selection(read_selection(parameters, context.select_parameter))
  {
    for (const std::filesystem::path &path : paths)
      try
      {
        const NetcdfFile &file = *files.emplace_back(open_whole_netcdf(path));
        const std::vector<int> fields = data_variables(file);
        if (fields.empty() && !file.groups().empty())
          throw Complaint("has its fields in groups (" + join(file.groups()) +
                          "), and only the root group is read. Flatten it with: ncks -G : " +
                          shell_word(path) + " " + converted_name());
        for (const int variable : fields)
          variables.push_back({&file, variable});
      }
      catch (const Complaint &complaint)
      {
        parameters.reject(context.path_parameter,
                          "but " + path.filename().string() + " " + complaint.what());
      }
      catch (const RunError &error)
      {
        parameters.reject(context.path_parameter,
                          std::string("which cannot be read. ") + error.what());
      }
    if (variables.empty() && !paths.empty())
      parameters.reject(context.path_parameter,
                        "which holds no field with two dimensions or more. Give a file with a "
                        "global latitude-longitude grid.");
  }

  std::string GriddedFiles::contents() const
  {
    std::vector<std::string> sentences;
    for (const auto &file : files)
    {
      std::vector<std::string> entries = field_descriptions(*file);
      if (const std::size_t most = 24, count = entries.size(); count > most)
      {
        entries.resize(most);
        entries.back() = "and " + std::to_string(count - most + 1) + " more";
      }
      sentences.push_back((files.size() == 1 ? "The file" : file_name(*file)) + " offers " +
                          (entries.empty() ? "no field" : join(entries, "; ")) + ".");
    }
    return join(sentences, " ");
  }

  void GriddedFiles::reject_grid(const FileVariable &variable, const std::string &cause) const
  {
    const bool is_global = context.extent == GridExtent::global;
    parameters.reject(
        context.path_parameter,
        "whose " + variable.name() + (is_global ? "" : " of " + file_name(*variable.file)) + " " +
            cause + (is_global ? ". A global" : ". A") + " latitude-longitude grid is needed. " +
            cure_for_grid(variable, cause, context.cure_for_a_region) + " " + contents());
  }

  FileVariable GriddedFiles::choose(const Request &request) const
  {
    const std::optional<Request::Item> &item = request.item;
    std::vector<FileVariable> offered;
    std::copy_if(variables.begin(), variables.end(), std::back_inserter(offered),
                 [&](const FileVariable &variable)
                 { return !item || variable.file == files[item->file].get(); });
    const std::string name = item ? item->variable : parameters.text(request.variable_parameter);
    const std::vector<FileVariable> matches = folded(name) == "auto"
                                                  ? variables_for(request.quantity, offered)
                                                  : variables_named(name, offered);
    if (matches.size() == 1)
      return matches[0];

    // No other name would help if no variable's grid is right. The cause that most share is given.
    std::map<std::string, std::size_t> causes;
    std::pair<FileVariable, std::string> commonest;
    std::size_t n_wrong = 0, most = 0;
    for (const FileVariable &variable : offered)
      try
      {
        const NetcdfGrid grid(*variable.file, variable.index, context.extent);
        break;
      }
      catch (const Complaint &complaint)
      {
        if (const std::size_t count = ++causes[complaint.what()]; count > most)
          std::tie(commonest, most) = std::pair(std::pair(variable, complaint.what()), count);
        if (++n_wrong == offered.size())
          reject_grid(commonest.first, commonest.second);
      }

    const std::string cure =
        request.quantity.is_wind ? "Name a variable, or write none." : "Name a variable.";
    if (matches.empty())
      throw Complaint("but no such " + request.quantity.label + " is found" +
                      (item && files.size() > 1 ? " in " + file_name(*files[item->file]) : "") +
                      ". " + cure);
    std::vector<std::string> names;
    bool share_a_name = true;
    for (const FileVariable &match : matches)
    {
      names.push_back(match.name() + (files.size() > 1 ? " of " + file_name(*match.file) : ""));
      share_a_name &= match.name() == matches[0].name();
    }
    throw Complaint(
        "which is ambiguous: it could be " + join(names, " or ") + ". " +
        (share_a_name ? "List only one of these files, or join them with cdo mergetime." : cure));
  }

  std::optional<double> GriddedFiles::factor_of(const std::string &units,
                                                const Quantity &quantity) const
  {
    if (const auto factor = unit_factor(units, quantity.is_wind ? "m/s" : "m"))
      return factor;
    if (const auto factor = unit_factor(units, "m2/s2"); factor && !quantity.is_wind)
      return *factor / context.gravity;
    return std::nullopt;
  }

  Slice GriddedFiles::slice_of(const FileVariable &variable, const bool follows_time)
  try
  {
    return {*variable.file, variable.index, selection, context.extent, follows_time};
  }
  catch (const Complaint &complaint)
  {
    reject_grid(variable, complaint.what());
  }

  std::vector<DataSource> GriddedFiles::find(const std::vector<Request> &requests)
  try
  {
    std::vector<DataSource> sources;
    std::vector<std::pair<std::string, std::string>> problems; // of parameters
    for (const Request &request : requests)
      try
      {
        const FileVariable variable = choose(request);
        const std::optional<Request::Item> &item = request.item;
        if (!item)
          parameters.resolve(request.variable_parameter, variable.name());
        const bool has_stated_units =
            item ? folded(item->units) != "auto" : is_stated(parameters, request.units_parameter);
        const std::string units = !has_stated_units ? units_of(*variable.file, variable.index)
                                  : item            ? item->units
                                                    : parameters.text(request.units_parameter);
        const std::optional<double> factor = factor_of(units, request.quantity);
        sources.push_back(
            {request, slice_of(variable), factor.value_or(0), units, has_stated_units});
        if (factor)
          continue;

        const std::string kind = request.quantity.is_wind ? "a speed" : "a height or geopotential",
                          example = request.quantity.is_wind ? "m/s" : "m";
        const std::pair problem(
            request.units_parameter,
            has_stated_units
                ? "which are not the units of " + kind + ". Write " + example + ", say."
                : "but " + variable.name() +
                      (context.extent == GridExtent::any ? " of " + file_name(*variable.file)
                                                         : "") +
                      " has " + (units.empty() ? "no units" : "the units " + in_quotes(units)) +
                      ", and those of " + kind + " are needed. Give its true units here, such as " +
                      example + ", or name another variable.");
        if (problems.empty() || problems.back() != problem)
          problems.push_back(problem);
      }
      catch (const Complaint &complaint)
      {
        problems.emplace_back(request.variable_parameter, complaint.what());
      }

    const bool lists_contents = !problems.empty();
    if (!selection.problem().empty())
      problems.emplace_back(context.select_parameter, selection.problem());
    if (problems.empty())
      return sources;
    std::string text = problems[0].second;
    for (std::size_t k = 1; k < problems.size(); ++k)
      text += " Besides, " + problems[k].first + " is " +
              in_quotes(parameters.text(problems[k].first)) + ", " + problems[k].second;
    parameters.reject(problems[0].first, text + (lists_contents ? " " + contents() : ""));
  }
  catch (const RunError &error)
  {
    parameters.reject(context.path_parameter, std::string("which cannot be read. ") + error.what());
  }

  Slice GriddedFiles::find_series(const std::size_t file, const std::string &name)
  try
  {
    const Quantity anything = {"variable " + in_quotes(name), false, {}, {}, {}, true};
    Slice slice = slice_of(choose({anything, "", "", Request::Item{file, name, ""}}), true);
    if (!selection.problem().empty())
      parameters.reject(
          context.select_parameter,
          selection.problem() +
              (slice.follows_time()
                   ? ""
                   : R"( If that axis is time, give its coordinate units such as "hours )"
                     R"(since 2020-01-01", or "months since 0000-12-15" for the months )"
                     "1 to 12 of any year."));
    return slice;
  }
  catch (const Complaint &complaint)
  {
    parameters.reject(context.path_parameter,
                      (name == "auto" ? "but " + file_name(*files[file]) +
                                            " has several variables. Name one after a colon."
                                      : complaint.what()) +
                          (" " + contents()));
  }
  catch (const RunError &error)
  {
    parameters.reject(context.path_parameter, std::string("which cannot be read. ") + error.what());
  }

  DataSource GriddedFiles::source_of(const FileVariable &variable, const std::string &label)
  {
    const Request request = {{label, false, {}, {}, {}}, context.path_parameter, ""};
    const auto factor = factor_of(units_of(*variable.file, variable.index), request.quantity);
    DataSource source = {request, slice_of(variable), factor.value_or(1)};
    if (!selection.problem().empty())
      parameters.reject(context.select_parameter, selection.problem());
    return source;
  }

  std::shared_ptr<const NetcdfFile> GriddedFiles::file_of(const Slice &slice) const
  {
    return *std::find_if(files.begin(), files.end(),
                         [&](const auto &file) { return file.get() == &slice.file; });
  }

  void GriddedFiles::finish() const
  try
  {
    selection.require_all_used();
  }
  catch (const Complaint &complaint)
  {
    parameters.reject(context.select_parameter, complaint.what());
  }
} // namespace rkdleg::internal
