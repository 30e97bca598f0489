#include "input/paths.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"
#include "input/quoting.h"

#include <algorithm>
#include <cctype>

#include <pwd.h>

namespace rkdleg::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    bool is_there(const fs::path &path)
    {
      std::error_code error;
      return fs::exists(path, error);
    }

    std::string variable_value(const std::string &name, Environment &environment)
    {
      if (const char *const value = std::getenv(name.c_str()))
        environment.emplace(name, value);
      if (environment.count(name) == 0 || environment.at(name).empty())
        throw Complaint("but the variable " + name +
                        " is empty or not set. Export it, or write the path out. A path that "
                        "exists is taken as typed, with its $.");
      return environment.at(name);
    }

    std::string expanded_text(const std::string &text, Environment &environment)
    {
      std::string result;
      std::size_t at = 0;
      if (const std::string first = text.substr(0, text.find('/')); first.rfind('~', 0) == 0)
        if (const passwd *const user = ::getpwnam(first.c_str() + 1); user || first == "~")
        {
          result = user != nullptr ? user->pw_dir : variable_value("HOME", environment);
          at = first.size();
        }

      const auto is_letter = [&](const std::size_t k)
      { return k < text.size() && (std::isalpha(text[k] & 0xff) != 0 || text[k] == '_'); };
      while (at < text.size())
      {
        const bool has_braces = text.compare(at, 2, "${") == 0;
        const std::size_t start = at + (has_braces ? 2 : 1);
        if (text[at] != '$' || (!has_braces && !is_letter(start)))
        {
          result += text[at++];
          continue;
        }
        std::size_t end = start;
        while (is_letter(end) || (end > start && std::isdigit(text[end] & 0xff) != 0))
          ++end;
        if (has_braces && (end == start || text[end] != '}'))
          throw Complaint("in which ${ is not followed by a name and }. Write ${NAME}.");
        result += variable_value(text.substr(start, end - start), environment);
        at = end + (has_braces ? 1 : 0);
      }
      return result;
    }

    /// Throws a Complaint unless it is a file.
    fs::path existing_file(const std::string &text, const fs::path &directory,
                           Environment &environment)
    {
      if (text.empty())
        throw Complaint("but a file is needed. Give its path.");
      fs::path path = fs::absolute(expanded_path(text, directory, environment));
      std::error_code error;
      if (fs::is_regular_file(path, error))
        return path;

      if (text.find("://") != std::string::npos)
        throw Complaint("which is an address. Download the file, and give its path.");
      if (is_there(path / ".zgroup") || is_there(path / "zarr.json"))
        throw Complaint("but " + path.string() +
                        " is a Zarr store. Save it as NetCDF, as xarray's to_netcdf() does.");
      if (is_there(path))
        throw Complaint(
            "but " + path.string() +
            (fs::is_directory(path, error) ? " is a directory" : " is a pipe or device") +
            ". Give the path of a file.");
      throw Complaint("but there is no file " + path.string() +
                      (text.find_first_of("*?") != std::string::npos
                           ? ". Wildcards are not expanded: write the names out."
                           : ". Give an absolute path, or one relative to the parameter file."));
    }

    /// A name may have commas too, so each file takes as many parts of the list as it can.
    std::vector<fs::path> existing_files(const std::string &text, const fs::path &directory,
                                         Environment &environment)
    {
      std::vector<fs::path> files;
      for (std::size_t start = 0; files.empty() || !trimmed(text.substr(start)).empty();)
        for (std::size_t end = text.size();; end = text.rfind(',', end - 1))
          try
          {
            const std::string part = text.substr(start, end - start);
            const fs::path file = existing_file(
                is_there(directory / part) ? part : unquote(trimmed(part)), directory, environment);
            if (std::none_of(files.begin(), files.end(),
                             [&](const fs::path &other) { return fs::equivalent(file, other); }))
              files.push_back(file);
            start = std::min(end + 1, text.size());
            break;
          }
          catch (const Complaint &)
          {
            if (text.find(',', start) >= end)
              throw;
          }
      return files;
    }

    std::string list_text(const std::vector<fs::path> &files)
    {
      return join({files.begin(), files.end()});
    }

    std::vector<FieldSource> existing_sources(const std::string &text, const fs::path &directory,
                                              Environment &environment)
    {
      std::vector<FieldSource> sources;
      for (const NamedItem &item : named_items(text, FieldSource::example))
      {
        FieldSource &source = sources.emplace_back(item);
        if (!source.constant)
          source.path = existing_file(source.path, directory, environment);
      }
      return sources;
    }

    std::string list_text(const std::vector<FieldSource> &sources)
    {
      std::vector<std::string> items(sources.size());
      std::transform(sources.begin(), sources.end(), items.begin(),
                     std::mem_fn(&FieldSource::text));
      return join(items, "; ");
    }

    /// Lets `change` alter each item of the list that `find` makes of an entry.
    template <typename Find, typename Change>
    void change_items(Parameters &parameters, const ParameterStore::Entry &entry, const Find &find,
                      const Change &change)
    {
      Environment &environment = ParameterStore::of(parameters).environment;
      decltype(find("", "", environment)) items;
      try
      {
        items = find(entry.value, entry.directory, environment);
      }
      catch (const Complaint &)
      {
        // Whoever reads the parameter says what is wrong with it.
      }
      const std::string before = list_text(items);
      std::for_each(items.begin(), items.end(), change);
      if (list_text(items) != before)
        parameters.resolve(entry.name, list_text(items));
    }

    /// Calls `find` with the value, and adds the place to its Complaint.
    template <typename Find>
    auto find_for(Parameters &parameters, const std::string &name, const Find &find)
    try
    {
      ParameterStore &store = ParameterStore::of(parameters);
      return find(parameters.text(name), store.at(name).directory, store.environment);
    }
    catch (const Complaint &complaint)
    {
      parameters.reject(name, complaint.what());
    }
  } // namespace

  fs::path expanded_path(const std::string &text, const fs::path &directory,
                         Environment &environment)
  {
    if (is_there(directory / text))
      return directory / text;
    if (text.find('\\') != std::string::npos)
      throw Complaint("which has a backslash. Separate directories with a slash, /.");
    return directory / expanded_text(text, environment);
  }

  bool has_known_names(const std::string &text, const fs::path &directory)
  {
    const auto is_known = [&](const std::string &part)
    {
      fs::path path = part;
      while (path.has_relative_path() && is_utf8(path.filename()))
        path = path.parent_path();
      return !path.has_relative_path() || is_there(directory / path);
    };
    const std::vector<std::string> parts = split(text, ',');
    return is_known(text) || std::all_of(parts.begin(), parts.end(), is_known);
  }

  std::vector<fs::path> input_files(Parameters &parameters, const std::string &name)
  {
    std::vector<fs::path> files = find_for(parameters, name, existing_files);
    parameters.resolve(name, list_text(files));
    return files;
  }

  std::vector<FieldSource> field_sources(Parameters &parameters)
  {
    if (!is_stated(parameters, FieldSource::parameter))
      return {};
    std::vector<FieldSource> sources =
        find_for(parameters, FieldSource::parameter, existing_sources);
    if (!sources.empty())
      parameters.resolve(FieldSource::parameter, list_text(sources));
    return sources;
  }

  fs::path directory_path(Parameters &parameters, const std::string &name)
  {
    if (ParameterStore::of(parameters).at(name).is_resolved)
      return parameters.text(name);
    fs::path path = find_for(parameters, name,
                             [](const std::string &text, const fs::path &, Environment &known)
                             { return expanded_path(text, {}, known); });
    parameters.resolve(name, path);
    return path;
  }

  void move_input_files(Parameters &parameters,
                        const std::function<fs::path(const std::string &, const fs::path &)> &move)
  {
    for (const ParameterStore::Entry &entry : ParameterStore::of(parameters).entries)
      if (entry.type.kind == TypeRule::Kind::input_file)
        change_items(parameters, entry, existing_files,
                     [&](fs::path &file) { file = move(entry.name, file); });
      else if (entry.name == FieldSource::parameter && entry.is_added)
        change_items(parameters, entry, existing_sources,
                     [&](FieldSource &source)
                     {
                       if (!source.constant)
                         source.path = move(entry.name, source.path);
                     });
  }
} // namespace rkdleg::internal

std::filesystem::path rkdleg::Parameters::input_file(const std::string &name)
{
  std::filesystem::path path = internal::find_for(*this, name, internal::existing_file);
  resolve(name, path.string());
  return path;
}
