#include "input/parameter_type.h"
#include "base/text.h"
#include "base/units.h"

#include <cmath>

namespace rkdleg::internal
{
  std::string offer(const std::string &word, const std::vector<std::string> &options)
  {
    const auto match = closest(word, options);
    return (match ? "Did you mean " + in_quotes(*match) + "? " : "") + "Choose from " +
           join(options) + ".";
  }

  std::vector<std::string> TypeRule::words_and_options() const
  {
    std::vector<std::string> all = words;
    all.insert(all.end(), options.begin(), options.end());
    return all;
  }

  std::optional<std::string> find_option(const std::string &word,
                                         const std::vector<std::string> &options)
  {
    for (const std::string &option : options)
      if (folded(option) == folded(word))
        return option;
    return std::nullopt;
  }

  double to_number(const std::string &text, const Range &range)
  {
    const double value = parse_number(text);
    if (value > range.high || value < range.low || (value == range.low && !range.includes_low))
    {
      std::vector<std::string> bounds;
      if (std::isfinite(range.low))
        bounds.push_back((range.includes_low ? "at least " : "above ") + exact_text(range.low));
      if (std::isfinite(range.high))
        bounds.push_back("at most " + exact_text(range.high));
      throw Complaint("which is out of range. It must be " + join(bounds, " and ") + ".");
    }
    return value;
  }

  int to_integer(const std::string &text, const Range &range)
  {
    const double value = to_number(text, range);
    if (value != std::round(value))
      throw Complaint("which is not a whole number. Write " + exact_text(std::round(value)) +
                      ", say.");
    return static_cast<int>(value);
  }

  bool to_flag(const std::string &text)
  {
    if (find_option(text, {"true", "yes", "on", "1"}))
      return true;
    if (!find_option(text, {"false", "no", "off", "0"}))
      throw Complaint("which is neither true nor false. Write one of the two.");
    return false;
  }

  std::string to_choice(const std::string &text, const std::vector<std::string> &options)
  {
    const auto option = find_option(text, options);
    if (!option)
      throw Complaint("which is not known. " + offer(text, options));
    return *option;
  }

  std::vector<std::string> to_choices(const std::string &text,
                                      const std::vector<std::string> &options)
  {
    std::vector<std::string> chosen;
    for (const std::string &word : split(folded(text) == "none" ? "" : text, ','))
    {
      const auto option = find_option(word, options);
      if (!option && !word.empty())
        throw Complaint("in which " + in_quotes(word) + " is not known. " + offer(word, options));
      if (option && !find_option(word, chosen))
        chosen.push_back(*option);
    }
    return chosen;
  }

  std::string strict_spelling(const std::string &text, const TypeRule &type)
  {
    using Kind = TypeRule::Kind;
    const auto word = find_option(text, type.words);
    switch (type.kind)
    {
    case Kind::number:
    {
      if (word)
        return *word;
      const double value = to_number(text, type.range);
      return text.find_first_not_of("0123456789+-.eE") == std::string::npos ? text
                                                                            : exact_text(value);
    }
    case Kind::integer:
      return word ? *word : std::to_string(to_integer(text, type.range));
    case Kind::flag:
      return word ? *word : to_flag(text) ? "true" : "false";
    case Kind::duration:
      if (!word)
        parse_duration(text);
      return word.value_or(text);
    case Kind::choice:
      return to_choice(text, type.words_and_options());
    case Kind::choices:
    {
      if (word)
        return *word;
      std::vector<std::string> options = type.options;
      if (!type.later_options.empty()) // only the run can tell whether these are known
        for (const std::string &item : split(text, ','))
          if (!item.empty())
            options.push_back(item);
      const std::vector<std::string> chosen = to_choices(text, options);
      return chosen.empty() ? "none" : join(chosen);
    }
    default:
      return text;
    }
  }
} // namespace rkdleg::internal

namespace rkdleg
{
  using internal::TypeRule;

  ParameterType::ParameterType(const TypeRule &rule) : rule(std::make_shared<TypeRule>(rule)) {}

  ParameterType ParameterType::number(const Range &range)
  {
    return ParameterType({TypeRule::Kind::number, range});
  }

  ParameterType ParameterType::integer(const int low, const int high)
  {
    return ParameterType({TypeRule::Kind::integer, {1. * low, 1. * high}});
  }

  ParameterType ParameterType::flag()
  {
    return ParameterType({TypeRule::Kind::flag});
  }

  ParameterType ParameterType::duration()
  {
    return ParameterType({TypeRule::Kind::duration});
  }

  ParameterType ParameterType::choice(const std::vector<std::string> &options)
  {
    return ParameterType({TypeRule::Kind::choice, {}, options});
  }

  ParameterType ParameterType::choices(const std::vector<std::string> &options)
  {
    return ParameterType({TypeRule::Kind::choices, {}, options});
  }

  ParameterType ParameterType::input_file()
  {
    return ParameterType({TypeRule::Kind::input_file});
  }

  ParameterType ParameterType::directory()
  {
    return ParameterType({TypeRule::Kind::directory});
  }

  ParameterType ParameterType::text()
  {
    return ParameterType({TypeRule::Kind::text});
  }

  ParameterType ParameterType::or_word(const std::string &word) const
  {
    TypeRule wider = *rule;
    wider.words.push_back(word);
    return ParameterType(wider);
  }
} // namespace rkdleg
