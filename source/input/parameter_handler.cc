// Puts the parameters into a dealii::ParameterHandler, with their types as its patterns, to print.
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_store.h"
#include "input/quoting.h"

#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace rkdleg
{
  using namespace internal;

  namespace
  {
    namespace Patterns = dealii::Patterns;
    using dealii::ParameterHandler;
    using Kind = TypeRule::Kind;
    using Pattern = std::unique_ptr<Patterns::PatternBase>;

    /// For what deal.II has no pattern: a duration, or a number that may also be a word. Its
    /// description starts as Anything's does, so that Patterns::pattern_factory() can read it.
    class OwnPattern : public Patterns::PatternBase
    {
    public:
      OwnPattern(TypeRule type, std::string values)
          : type(std::move(type)), values(std::move(values))
      {
      }

      bool match(const std::string &text) const override
      try
      {
        strict_spelling(text, type);
        return true;
      }
      catch (const Complaint &)
      {
        return false;
      }

      std::string description(const OutputStyle) const override
      {
        return "[Anything that is " + values + "]";
      }

      Pattern clone() const override { return std::make_unique<OwnPattern>(type, values); }

    private:
      TypeRule type;
      std::string values;
    };

    /// deal.II separates options with | and the items of a list with commas, and cannot escape
    /// them.
    template <typename Selection>
    Pattern selection(const TypeRule &type, const std::vector<std::string> &options)
    {
      if (join(options, "").find_first_of("|,") != std::string::npos)
        return std::make_unique<OwnPattern>(type, "among " + join(options, "; "));
      return std::make_unique<Selection>(join(options, "|"));
    }

    /// deal.II's bounds are finite and inclusive, so "above 0" starts at the next double.
    Pattern number_pattern(const Range &range)
    {
      const double largest = std::numeric_limits<double>::max();
      const double low = range.includes_low ? range.low : std::nextafter(range.low, largest);
      return std::make_unique<Patterns::Double>(std::max(low, -largest),
                                                std::min(range.high, largest));
    }

    Pattern with_words(const TypeRule &type, Pattern pattern)
    {
      if (type.words.empty())
        return pattern;
      return std::make_unique<OwnPattern>(type, pattern->description() + " or " +
                                                    join(type.words, " or "));
    }

    Pattern pattern_of(const TypeRule &type)
    {
      std::vector<std::string> options = type.words_and_options();
      switch (type.kind)
      {
      case Kind::number:
        return with_words(type, number_pattern(type.range));
      case Kind::integer:
        return with_words(type,
                          std::make_unique<Patterns::Integer>(static_cast<int>(type.range.low),
                                                              static_cast<int>(type.range.high)));
      case Kind::flag:
        return with_words(type, std::make_unique<Patterns::Bool>());
      case Kind::duration:
        options.insert(options.begin(), "a duration");
        return std::make_unique<OwnPattern>(type, join(options, " or "));
      case Kind::choice:
        return selection<Patterns::Selection>(type, options);
      case Kind::choices:
        if (!find_option("none", type.words))
          options.emplace_back("none");
        if (!type.later_options.empty())
          return std::make_unique<OwnPattern>(type, "among " + join(options) + " and " +
                                                        type.later_options);
        return selection<Patterns::MultipleSelection>(type, options);
      case Kind::input_file:
        return with_words(type, std::make_unique<Patterns::FileName>(Patterns::FileName::input));
      case Kind::directory:
        return with_words(type, std::make_unique<Patterns::DirectoryName>());
      default:
        return with_words(type, std::make_unique<Patterns::Anything>());
      }
    }

    void add(ParameterHandler &handler, const ParameterStore::Entry &entry,
             const Patterns::PatternBase &pattern, const std::string &default_value,
             const std::string &value)
    {
      const std::vector<std::string> parts = split(entry.name, '/');
      for (std::size_t i = 0; i + 1 < parts.size(); ++i)
        handler.enter_subsection(parts[i]);
      handler.declare_entry(parts.back(), default_value, pattern, entry.documentation);
      handler.set(parts.back(), value);
      for (std::size_t i = 0; i + 1 < parts.size(); ++i)
        handler.leave_subsection();
    }

    std::string printed(const ParameterHandler &handler, const ParameterHandler::OutputStyle style)
    {
      std::ostringstream out;
      handler.print_parameters(out, style | ParameterHandler::KeepDeclarationOrder);
      return out.str();
    }

    /// A default can lie outside its type, as degree 3 does in a build that stops at 2. deal.II
    /// refuses such a default, so the value takes its place.
    std::string strict_default(const ParameterStore::Entry &entry)
    try
    {
      return strict_spelling(entry.default_value, entry.type);
    }
    catch (const Complaint &)
    {
      return strict_spelling(entry.value, entry.type);
    }

    /// deal.II 9.4 prints all elements on one line. Since < and > are escaped in values, "><" is
    /// always between two tags.
    std::string with_an_element_a_line(const std::string &xml)
    {
      std::string result;
      std::size_t depth = 0;
      for (std::size_t i = 0; i < xml.size(); ++i)
      {
        if (xml.compare(i, 2, "</") == 0 || xml.compare(i, 2, "/>") == 0)
          --depth;
        if (i > 0 && xml.compare(i - 1, 2, "><") == 0)
          result += '\n' + std::string(2 * depth, ' ');
        if (xml[i] == '<' && xml[i + 1] != '/' && xml[i + 1] != '?')
          ++depth;
        result += xml[i];
      }
      return trimmed(result) + '\n';
    }
  } // namespace

  std::string Parameters::print() const
  {
    // This syntax shows no patterns, and it records a run with whatever its unread values were.
    ParameterHandler handler;
    for (const ParameterStore::Entry &entry : store().entries)
      add(handler, entry, Patterns::Anything(), quote_if_needed(entry.default_value),
          quote_if_needed(entry.value));
    return printed(handler, ParameterHandler::PRM);
  }

  std::string Parameters::print(const ParameterFormat format) const
  {
    if (format == ParameterFormat::prm)
      return print();

    ParameterHandler handler;
    for (const ParameterStore::Entry &entry : store().entries)
      try
      {
        add(handler, entry, *pattern_of(entry.type), strict_default(entry),
            strict_spelling(entry.value, entry.type));
      }
      catch (const Complaint &complaint)
      {
        reject(entry.name, complaint.what());
      }
    return format == ParameterFormat::json
               ? printed(handler, ParameterHandler::JSON)
               : with_an_element_a_line(printed(handler, ParameterHandler::XML));
  }
} // namespace rkdleg
