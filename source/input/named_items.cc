#include "input/named_items.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_use.h"
#include "input/quoting.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// Where the last "else" stands as a word of its own, or the text's size.
    std::size_t place_of_else(std::string text)
    {
      for (char &letter : text)
        letter = letter == '\t' ? ' ' : static_cast<char>(std::tolower(letter & 0xff));
      const std::size_t at = (text + ' ').rfind(" else ");
      return at != std::string::npos && text.find_first_of(":/", at) == std::string::npos
                 ? at
                 : text.size();
    }

    /// Whether another name and its = follow a comma or a space.
    bool holds_next_item(const std::string &value)
    {
      for (std::size_t sign = value.find('='); sign != std::string::npos;
           sign = value.find('=', sign + 1))
      {
        const std::string before = trimmed(value.substr(0, sign));
        const std::size_t gap = before.find_last_of(", ");
        if (value[sign + 1] != '=' && gap != std::string::npos &&
            is_plain_name(before.substr(gap + 1)))
          return true;
      }
      return false;
    }
  } // namespace

  std::vector<std::string> items_of(const Parameters &parameters, const std::string &name,
                                    const char separator)
  {
    if (!is_stated(parameters, name) || parameters.is(name, "none"))
      return {};
    std::vector<std::string> items = split(parameters.text(name), separator);
    if (!items.empty() && items.back().empty())
      items.pop_back();
    return items;
  }

  bool is_plain_name(const std::string &name)
  {
    const auto is_letter = [](const char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; };
    const auto is_allowed = [&](const char c)
    { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; };
    return !name.empty() && is_letter(name[0]) && std::all_of(name.begin(), name.end(), is_allowed);
  }

  std::vector<NamedItem> named_items(const std::string &text, const std::string &example)
  {
    std::vector<NamedItem> items;
    for (const std::string &part : split(folded(text) == "none" ? "" : text, ';'))
    {
      if (part.empty())
        continue;
      const std::size_t sign = std::min(part.find('='), part.size());
      const NamedItem item = {trimmed(part.substr(0, sign)),
                              trimmed(part.substr(std::min(sign + 1, part.size())))};
      if (!is_plain_name(item.name) || item.value.empty() || holds_next_item(item.value))
        throw Complaint("in which " + in_quotes(part) +
                        " is not understood. Write a name of letters, digits and underscores, then "
                        "= and its value, with semicolons between the items, as in " +
                        in_quotes(example) + ".");
      if (std::any_of(items.begin(), items.end(),
                      [&](const NamedItem &other) { return other.name == item.name; }))
        throw Complaint("which has the name " + in_quotes(item.name) +
                        " twice. Give each item its own.");
      items.push_back(item);
    }
    return items;
  }

  std::vector<NamedItem> named_items(const Parameters &parameters, const std::string &name,
                                     const std::string &example)
  try
  {
    return named_items(is_stated(parameters, name) ? parameters.text(name) : "", example);
  }
  catch (const Complaint &complaint)
  {
    parameters.reject(name, complaint.what());
  }

  FieldSource::FieldSource(const NamedItem &item) : name(item.name)
  {
    const std::size_t end = place_of_else(item.value);
    if (end < item.value.size())
    {
      const std::string number = trimmed(item.value.substr(end + 5));
      try
      {
        fallback = parse_number(number);
      }
      catch (const Complaint &)
      {
        throw Complaint("in which the else of " + name + " is followed by " + in_quotes(number) +
                        ". Write one number there, in SI units and with a decimal point, and a "
                        "semicolon before the next item.");
      }
    }

    const std::string place = item.value.substr(0, end);
    try
    {
      constant = parse_number(trimmed(place));
      return;
    }
    catch (const Complaint &)
    {
      // It is a path.
    }
    std::size_t colon = std::min(place.rfind(':'), place.size());
    if (place.find_first_of("/\\", colon) != std::string::npos)
      colon = place.size();
    path = unquote(trimmed(place.substr(0, colon)));
    variable = unquote(trimmed(place.substr(std::min(colon + 1, place.size()))));
  }

  std::string FieldSource::text() const
  {
    return name + " = " + (constant ? exact_text(*constant) : path + ":" + variable) +
           (fallback ? " else " + exact_text(*fallback) : "");
  }
} // namespace rkdleg::internal
