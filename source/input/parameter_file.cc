#include "input/parameter_file.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_store.h"
#include "input/parameter_tree.h"
#include "input/prm_line.h"
#include "input/quoting.h"
#include "input/text_file.h"

#include <rkdleg/base/errors.h>

#include <algorithm>
#include <cstring>
#include <fstream>

namespace rkdleg::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    constexpr std::size_t max_bytes = 1 << 20;

    void require_text(const std::string &line, const std::string &place)
    {
      if (std::any_of(line.begin(), line.end(), [](const char c) { return c >= 0 && c < '\t'; }))
        throw InputError(place + ": this is not text. Give a parameter file, saved as plain text.");
    }

    std::string bytes_on_disk(const fs::path &path, const std::string &origin)
    {
      std::error_code error;
      std::ifstream stream(path, std::ios::binary);
      if (!stream || fs::is_directory(path, error))
        throw InputError(origin + "cannot read the parameter file " + in_quotes(path.string()) +
                         ": " + std::strerror(stream ? EISDIR : errno) + ". Check its path.");
      std::string bytes(max_bytes + 1, '\0');
      bytes.resize(stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size())).gcount());
      if (bytes.size() > max_bytes)
        throw InputError(
            origin + in_quotes(path.string()) +
            " is larger than 1 MiB, the limit for a parameter file. Is it the right file?");
      return bytes;
    }

    /// Where its relative paths are looked for. Those of a pipe are in the present directory.
    fs::path home_of(const fs::path &file)
    {
      const fs::path directory = file.parent_path();
      return directory == "/dev" || directory == "/dev/fd" || directory == "/proc/self/fd"
                 ? ""
                 : directory;
    }

    class Reader
    {
    public:
      Reader(Parameters &parameters, const FileSource &file_source)
          : parameters(parameters), file_source(file_source)
      {
      }

      /// `origin` starts messages about the file as a whole.
      void read(const fs::path &path, const std::string &origin)
      {
        const std::vector<std::string> lines = decode_lines(load(path, origin));
        const std::string extension = folded(path.extension().string());
        const char first = trimmed(join(lines, " "))[0]; // a pipe has no extension to go by
        ParameterStore::of(parameters).files.push_back(path);
        if ((extension == ".json" || extension == ".xml") && !has_prm_syntax(lines))
          read_tree(path, lines, extension == ".json" ? parse_json : parse_xml);
        else if (extension.empty() && (first == '{' || first == '<'))
          read_tree(path, lines, first == '{' ? parse_json : parse_xml);
        else
          read_prm(path, lines);
      }

    private:
      /// Whether the first statement, if there is one, is a .prm file's. No JSON or XML starts so.
      static bool has_prm_syntax(const std::vector<std::string> &lines)
      {
        for (const std::string &line : lines)
          if (const std::string text = folded(with_plain_punctuation(without_comment(line)));
              !text.empty())
          {
            const std::string keyword = text.substr(0, text.find(' '));
            return keyword == "set" || keyword == "subsection" || keyword == "include" ||
                   (is_continued(text) && text[0] != '{' && text[0] != '<');
          }
        return true;
      }

      void read_tree(const fs::path &path, const std::vector<std::string> &lines,
                     TreeNode (*const parse)(const std::string &, const Places &))
      {
        for (std::size_t i = 0; i < lines.size(); ++i)
          require_text(lines[i], path.string() + ":" + std::to_string(i + 1));
        const std::string text = join(lines, "\n");
        apply_tree(parse(text, Places(path, text)), join(sections, "/"), home_of(path), parameters);
      }

      void read_prm(const fs::path &path, const std::vector<std::string> &lines)
      {
        open_files.push_back(path);
        const std::size_t depth = sections.size();
        for (std::size_t i = 0; i < lines.size(); ++i)
        {
          const std::string place = path.string() + ":" + std::to_string(i + 1);
          std::string text = without_comment(lines[i]);
          while (is_continued(text) && ++i < lines.size())
            text = continued_with(text, lines[i], place);
          require_text(text, place);
          if (is_continued(text))
            text.erase(text.rfind('\\'));
          interpret(text, place, depth);
        }
        if (sections.size() > depth)
          throw InputError(section_places.back() + ": the subsection " +
                           in_quotes(sections.back()) + " is never closed. Add a line \"end\".");
        open_files.pop_back();
      }

      std::string load(const fs::path &path, const std::string &origin) const
      {
        std::error_code error;
        for (const fs::path &open : open_files)
          if (fs::equivalent(open, path, error))
            throw InputError(origin + "the file " + in_quotes(path.string()) +
                             " includes itself. Remove this include.");

        return file_source(path, origin);
      }

      fs::path included_path(const std::string &text, const std::string &place) const
      try
      {
        return expanded_path(text, home_of(open_files.back()),
                             ParameterStore::of(parameters).environment);
      }
      catch (const Complaint &complaint)
      {
        throw InputError(place + ": the include is " +
                         in_quotes(as_one_line(text, place + ": the include")) + ", " +
                         complaint.what());
      }

      void interpret(const std::string &text, const std::string &place, const std::size_t depth)
      {
        const auto [kind, rest] = statement_of(text);
        if (kind == Statement::Kind::blank)
          return;
        if (kind == Statement::Kind::set)
        {
          std::vector<std::string> parts = sections;
          parts.push_back(trimmed(rest.substr(0, rest.find('='))));
          const std::string name = join(parts, "/"),
                            value = written_value(text.substr(text.find('=') + 1));
          parameters.set(name, as_one_line(value, place + ": " + name), place,
                         home_of(open_files.back()));
        }
        else if (kind == Statement::Kind::subsection)
        {
          sections.push_back(rest);
          section_places.push_back(place);
          parameters.require_section(join(sections, "/"), place);
        }
        else if (kind == Statement::Kind::end)
        {
          if (sections.size() == depth)
            throw InputError(place + ": this \"end\" closes no subsection. Remove it.");
          sections.pop_back();
          section_places.pop_back();
        }
        else if (kind == Statement::Kind::include)
          read(included_path(unquote(rest), place), place + ": ");
        else
          throw InputError(
              place + ": the line " +
              in_quotes(as_one_line(rest, place + ": the line").substr(0, 60)) +
              R"( is not understood. Write "set Name = value", "subsection Name", "end", )"
              R"("include file", or a comment after #.)");
      }

      Parameters &parameters;
      const FileSource &file_source;
      std::vector<fs::path> open_files;
      std::vector<std::string> sections, section_places;
    };
  } // namespace

  void read_parameters_from(const FileSource &files, const fs::path &path, Parameters &parameters)
  {
    Reader(parameters, files).read(path, "");
  }

  void read_assignment(const std::string &assignment, Parameters &parameters)
  {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      throw InputError("--set: " + in_quotes(assignment) +
                       R"( has no "=". Write --set "Section/Name=value".)");
    const std::string name = trimmed(with_plain_punctuation(assignment.substr(0, equals)));
    parameters.set(
        name, as_one_line(written_value(assignment.substr(equals + 1)), "--set: " + name), "--set");
  }
} // namespace rkdleg::internal

// simulation/model.h declares it for users.
void rkdleg::read_parameter_file(const std::filesystem::path &path, Parameters &parameters)
{
  internal::read_parameters_from(internal::bytes_on_disk, path, parameters);
}
