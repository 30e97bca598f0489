#include "input/parameter_tree.h"
#include "base/text.h"
#include "input/parameter_store.h"
#include "input/text_file.h"

#include <rkdleg/base/errors.h>

#include <algorithm>
#include <charconv>

namespace rkdleg::internal
{
  namespace
  {
    /// deal.II writes all but letters and digits as _ and two hexadecimal digits.
    std::string demangled(const std::string &name)
    {
      std::string result;
      for (std::size_t i = 0; i < name.size(); ++i)
      {
        unsigned char code = 0;
        const char *const digits = name.data() + i + 1;
        const bool is_code = name[i] == '_' && i + 2 < name.size() &&
                             std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2 &&
                             code >= ' ';
        result += is_code ? static_cast<char>(code) : name[i];
        i += is_code ? 2 : 0;
      }
      return is_utf8(result) ? result : name;
    }

    std::string replaced(std::string text, const char old_letter, const char new_letter)
    {
      std::replace(text.begin(), text.end(), old_letter, new_letter);
      return text;
    }

    const TreeNode *child(const TreeNode &node, const std::string &name)
    {
      for (const TreeNode &candidate : node.children)
        if (folded(candidate.name) == name)
          return &candidate;
      return nullptr;
    }

    /// deal.II lists a parameter's other names like this, with no value.
    bool is_alias(const TreeNode &node)
    {
      return node.children.size() == 2 && child(node, "alias") != nullptr &&
             child(node, "deprecation_status") != nullptr;
    }

    class TreeReader
    {
    public:
      TreeReader(std::filesystem::path directory, Parameters &parameters)
          : directory(std::move(directory)), parameters(parameters),
            store(ParameterStore::of(parameters))
      {
      }

      void read_section(const TreeNode &section, const std::string &prefix)
      {
        for (const TreeNode &node : section.children)
        {
          if (is_alias(node))
            continue;
          const std::string name = full_name(prefix, node.name);
          require_first(name, node);
          if (const ParameterStore::Entry *const entry = store.find(name))
            parameters.set(name, value_of(*entry, value_node(*entry, node)), value_place(node),
                           directory);
          else if (store.has_section(name))
          {
            // deal.II writes an empty section as an empty text.
            if (node.kind == TreeNode::Kind::null || !trimmed(node.text).empty())
              throw InputError(
                  node.place + ": " + name + " is " + shown(node) +
                  ", but it is a subsection. Put its parameters within it, each under its name.");
            read_section(node, name + "/");
          }
          // Both calls throw, with a suggestion.
          else if (node.kind == TreeNode::Kind::group && child(node, "value") == nullptr)
            parameters.require_section(name, node.place);
          else
            parameters.set(name, "", node.place);
        }
      }

    private:
      static std::string shown(const TreeNode &node)
      {
        return node.kind == TreeNode::Kind::null    ? "null"
               : node.kind == TreeNode::Kind::array ? "[" + node.text + "]"
                                                    : in_quotes(trimmed(node.text));
      }

      static const std::string &value_place(const TreeNode &node)
      {
        const TreeNode *const value = child(node, "value");
        return (value != nullptr ? *value : node).place;
      }

      /// A name may be plain or mangled, or have _ for its spaces, which XML does not allow.
      std::string full_name(const std::string &prefix, const std::string &written) const
      {
        const std::string plain = trimmed(with_plain_punctuation(written));
        for (const std::string &name : {plain, demangled(plain), replaced(plain, '_', ' ')})
          if (store.find(prefix + name) != nullptr || store.has_section(prefix + name))
            return prefix + name;
        return prefix + demangled(plain.substr(0, 200));
      }

      void require_first(const std::string &name, const TreeNode &node)
      {
        if (const auto [first, is_new] = places.emplace(key_of(name), node.place); !is_new)
          throw InputError(node.place + ": " + in_quotes(name) + " is given twice, first at " +
                           first->second + ". Merge the two, or remove one.");
      }

      /// The node itself in deal.II's short forms, and its child "value" in the long ones.
      const TreeNode &value_node(const ParameterStore::Entry &entry, const TreeNode &node)
      {
        if (node.kind != TreeNode::Kind::group)
          return node;
        for (const TreeNode &part : node.children)
        {
          if (!find_option(part.name, {"value", "default_value", "documentation", "pattern",
                                       "pattern_description", "actions"}))
            throw InputError(
                part.place + ": " + entry.name + " holds " + in_quotes(part.name) +
                R"(, but it is a parameter. Give its value directly, or under the name "value".)");
          require_first(entry.name + "/" + part.name, part);
        }
        const TreeNode *const value = child(node, "value");
        if (value == nullptr || value->kind == TreeNode::Kind::group)
          throw InputError(node.place + ": " + entry.name +
                           R"( has no value. Give one directly, or under the name "value".)");
        return *value;
      }

      static std::string value_of(const ParameterStore::Entry &entry, const TreeNode &node)
      {
        const std::string start = node.place + ": " + entry.name;
        if (node.kind == TreeNode::Kind::null)
          throw InputError(start + " is null. Give a value, or remove it to keep the default, " +
                           in_quotes(entry.default_value) + ".");
        if (node.kind == TreeNode::Kind::array && entry.type.kind != TypeRule::Kind::choices &&
            entry.type.kind != TypeRule::Kind::text)
          throw InputError(start + " is " + shown(node) +
                           ", but it is not a list. Give one value, without brackets.");
        if (std::any_of(node.text.begin(), node.text.end(),
                        [](const unsigned char c)
                        { return c < ' ' && c != '\t' && c != '\n' && c != '\r'; }))
          throw InputError(
              start +
              R"( holds a control character. Remove it; in JSON, write a backslash as \\.)");

        // In a path or a text, a dash or a no-break space may be meant.
        const bool is_literal = entry.type.kind == TypeRule::Kind::text || entry.type.is_path();
        std::string line = as_one_line(node.text, start);
        return is_literal || !is_utf8(line) ? line : with_plain_punctuation(line);
      }

      std::filesystem::path directory;
      Parameters &parameters;
      const ParameterStore &store;

      /// Where each name was met, by its key_of().
      std::map<std::string, std::string> places;
    };
  } // namespace

  void reject_depth(const std::string &place)
  {
    throw InputError(place + ": this is nested more than " + std::to_string(max_tree_depth) +
                     " deep, the limit for a parameter file. Is all before it closed, and is it "
                     "the right file?");
  }

  Places::Places(const std::filesystem::path &path, const std::string &text) : file(path.string())
  {
    // The end of the text belongs to its last line.
    const std::size_t last = text.find_last_not_of('\n');
    for (std::size_t end = text.find('\n'); end < last; end = text.find('\n', end + 1))
      line_ends.push_back(end);
  }

  std::string Places::at(const std::size_t offset) const
  {
    const auto end = std::lower_bound(line_ends.begin(), line_ends.end(), offset);
    return file + ":" + std::to_string(end - line_ends.begin() + 1);
  }

  void apply_tree(const TreeNode &root, const std::string &section,
                  const std::filesystem::path &directory, Parameters &parameters)
  {
    TreeReader(directory, parameters).read_section(root, section.empty() ? "" : section + "/");
  }
} // namespace rkdleg::internal
