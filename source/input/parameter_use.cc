#include "input/parameter_use.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_store.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// Equal values have the same form, as 24 h and 1 d do.
    std::string comparable(const std::string &text, const TypeRule &type)
    try
    {
      const std::string strict = strict_spelling(text, type);
      if (type.kind == TypeRule::Kind::flag)
        return folded(strict);
      return folded(type.kind == TypeRule::Kind::duration ? exact_text(parse_duration(strict))
                                                          : exact_text(parse_number(strict)));
    }
    catch (const Complaint &)
    {
      return folded(text);
    }

    /// Which choice of the user's keeps a built-in parameter from being read.
    std::string likely_reason(const ParameterStore &store, const std::string &name)
    {
      const auto starts = [&](const std::string &start) { return name.rfind(start, 0) == 0; };
      const auto value_of = [&](const std::string &other)
      { return store.find(other) ? other + " is " + in_quotes(store.at(other).value) : ""; };
      if (starts("Case/"))
        return value_of("Case/Name");
      if (starts("Topography/"))
        return value_of("Topography/File");
      if (starts("Stirring/"))
        return value_of("Stirring/Rate");
      if (starts("Adaptation/"))
        return value_of("Adaptation/Indicator");
      if (name == "Output/Arrival height")
        return value_of("Output/Fields");
      const bool is_of_format = name == "Output/Grid spacing" || name == "Output/Spectrum degree" ||
                                name == "Time/Start date";
      return is_of_format ? value_of("Output/Formats") : "";
    }
  } // namespace

  void declare_added(Parameters &parameters, const std::string &name, const ParameterType &type,
                     const std::string &documentation, const std::string &default_value)
  {
    ParameterStore &store = ParameterStore::of(parameters);
    if (store.find(name) != nullptr)
      return;
    parameters.declare(name, default_value, default_value == "auto" ? type.or_word("auto") : type,
                       documentation);
    store.at(name).is_added = true;
  }

  bool is_the_librarys(const Parameters &parameters, const std::string &name)
  {
    return ParameterStore::of(parameters).at(name).is_added;
  }

  bool is_stated(const Parameters &parameters, const std::string &name)
  {
    return is_the_librarys(parameters, name) && !parameters.is(name, "auto");
  }

  void resolve_added(Parameters &parameters, const std::string &name, const std::string &value)
  {
    if (is_the_librarys(parameters, name))
      parameters.resolve(name, value);
  }

  bool is_untouched(const Parameters &parameters, const std::string &name)
  {
    const ParameterStore::Entry &entry = ParameterStore::of(parameters).at(name);
    return entry.place == ParameterStore::Entry::nowhere && !entry.is_resolved;
  }

  void change_default(Parameters &parameters, const std::string &name, const std::string &value,
                      const std::string &cause)
  {
    ParameterStore::Entry &entry = ParameterStore::of(parameters).at(name);
    entry.default_value = value;
    if (!is_untouched(parameters, name))
      return;
    entry.typed = value;
    derive_from(parameters, name, value, cause);
  }

  void derive_from(Parameters &parameters, const std::string &name, const std::string &value,
                   const std::string &cause)
  {
    ParameterStore &store = ParameterStore::of(parameters);
    const ParameterStore::Entry &origin = store.at(cause);
    store.at(name).place = origin.place + " (" + origin.name + " = " + origin.value + ")";
    parameters.resolve(name, value);
  }

  void set_auto_value(Parameters &parameters, const std::string &name, const std::string &value)
  {
    ParameterStore::of(parameters).at(name).auto_value = value;
  }

  std::optional<std::string> auto_value_of(const Parameters &parameters, const std::string &name)
  {
    const std::string &value = ParameterStore::of(parameters).at(name).auto_value;
    return value.empty() ? std::nullopt : std::optional(value);
  }

  void resolve_auto(Parameters &parameters, const std::string &name)
  {
    const ParameterStore::Entry &entry = ParameterStore::of(parameters).at(name);
    parameters.resolve(name, folded(entry.typed) == "auto" ? entry.auto_value : entry.value);
    parameters.text(name);
  }

  bool is_changed(const Parameters &parameters, const std::string &name)
  {
    const ParameterStore::Entry &entry = ParameterStore::of(parameters).at(name);
    const std::string typed = comparable(entry.typed, entry.type);
    return typed != comparable(entry.default_value, entry.type) &&
           (entry.auto_value.empty() || typed != comparable(entry.auto_value, entry.type));
  }

  std::string complaint_start(const Parameters &parameters, const std::string &name)
  {
    const ParameterStore::Entry &entry = ParameterStore::of(parameters).at(name);
    return entry.place + ": " + entry.name + " is " + in_quotes(parameters.text(name)) + ", ";
  }

  void set_aside(Parameters &parameters, const std::string &name, const std::string &reason)
  {
    ParameterStore::of(parameters).at(name).why_unused = reason;
  }

  void note_doubt(Parameters &parameters, const std::string &name, const std::string &text)
  {
    ParameterStore::of(parameters).at(name).doubt = text;
  }

  std::vector<std::string> unused_settings(const Parameters &parameters,
                                           const std::vector<std::string> &sections)
  {
    const ParameterStore &store = ParameterStore::of(parameters);
    std::vector<std::string> sentences;
    for (const ParameterStore::Entry &entry : store.entries)
    {
      const auto holds_it = [&](const std::string &start)
      { return entry.name.rfind(start, 0) == 0; };
      const bool is_used = entry.was_read && entry.why_unused.empty();
      if ((is_used && entry.doubt.empty()) || !is_changed(parameters, entry.name) ||
          (!sections.empty() && std::none_of(sections.begin(), sections.end(), holds_it)))
        continue;
      const std::string reason =
          entry.why_unused.empty() ? likely_reason(store, entry.name) : entry.why_unused;
      sentences.push_back(entry.place + ": " + entry.name + " is " + in_quotes(entry.typed) + ", " +
                          (is_used ? entry.doubt
                                   : "but this run does not use it" +
                                         (reason.empty() ? "" : ", since " + reason) + "."));
    }
    return sentences;
  }
} // namespace rkdleg::internal
