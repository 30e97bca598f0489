#include "base/text.h"
#include "base/units.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

#include <rkdleg/base/errors.h>
#include <rkdleg/base/parameters.h>

namespace rkdleg
{
  using namespace internal;

  namespace
  {
    /// Calls `convert` with the value, and adds the place to its Complaint.
    template <typename Convert, typename... Arguments>
    auto read(const Parameters &parameters, const std::string &name, const Convert &convert,
              const Arguments &...arguments)
    try
    {
      return convert(parameters.text(name), arguments...);
    }
    catch (const Complaint &complaint)
    {
      parameters.reject(name, complaint.what());
    }

    const TypeRule &declared_as(const ParameterStore::Entry &entry, const TypeRule::Kind kind,
                                const std::string &getter)
    {
      if (entry.type.kind != kind)
        throw std::logic_error("The parameter " + in_quotes(entry.name) +
                               " was not declared with ParameterType::" + getter +
                               "(). Declare it so, or tell " + getter +
                               "() which values it may take.");
      return entry.type;
    }
  } // namespace

  Parameters::Parameters() : contents(std::make_unique<ParameterStore>()) {}
  Parameters::Parameters(Parameters &&) noexcept = default;
  Parameters::~Parameters() = default;

  Parameters::Parameters(const Parameters &other)
      : contents(std::make_unique<ParameterStore>(other.store()))
  {
  }

  Parameters &Parameters::operator=(Parameters other) noexcept
  {
    contents = std::move(other.contents);
    return *this;
  }

  ParameterStore &Parameters::store() const
  {
    if (!contents)
      throw std::logic_error("These Parameters have been moved away. Pass them without std::move, "
                             "which copies them, or ask the model for its parameters().");
    return *contents;
  }

  void Parameters::declare(const std::string &name, const std::string &default_value,
                           const ParameterType &type, const std::string &documentation)
  {
    const auto [position, is_new] = store().positions.emplace(key_of(name), store().entries.size());
    if (is_new)
      store().entries.emplace_back();
    else if (!store().at(name).is_added)
      throw std::logic_error("The parameter " + in_quotes(name) + " is declared twice.");
    store().entries[position->second] = {name,       default_value, documentation,
                                         *type.rule, default_value, default_value};
  }

  void Parameters::declare(const std::string &name, const std::string &default_value,
                           const std::string &documentation)
  {
    declare(name, default_value, ParameterType::text(), documentation);
  }

  void Parameters::set(const std::string &name, const std::string &value, const std::string &place,
                       const std::filesystem::path &directory)
  {
    if (store().find(name) == nullptr)
      throw InputError(place + ": there is no parameter " + in_quotes(name) + ". " +
                       advice(name, store().names()));
    ParameterStore::Entry &entry = store().at(name);
    if (!is_utf8(value) && !(entry.type.is_path() && has_known_names(value, directory)))
      throw InputError(place + ": the value of " + entry.name +
                       " has a letter in an unknown code page. Save or type it as UTF-8.");
    entry.typed = entry.value = value;
    entry.is_resolved = false;
    entry.why_unused.clear();
    entry.place = place;
    entry.directory = directory;
  }

  void Parameters::resolve(const std::string &name, const std::string &value)
  {
    store().at(name).value = value;
    store().at(name).is_resolved = true;
  }

  void Parameters::require_section(const std::string &section, const std::string &place) const
  {
    if (!store().has_section(section))
      throw InputError(place + ": there is no subsection " + in_quotes(section) + ". " +
                       advice(section, store().sections()));
  }

  std::vector<std::string> Parameters::names_in_use() const
  {
    std::vector<std::string> names;
    for (const ParameterStore::Entry &entry : store().entries)
      if (entry.was_read)
        names.push_back(entry.name);
    return names;
  }

  std::string Parameters::text(const std::string &name) const
  {
    ParameterStore::Entry &entry = store().at(name);
    entry.was_read = true;
    return entry.value;
  }

  bool Parameters::is(const std::string &name, const std::string &word) const
  {
    return folded(text(name)) == folded(word);
  }

  double Parameters::number(const std::string &name) const
  {
    return number(name, store().at(name).type.range);
  }

  double Parameters::number(const std::string &name, const Range &range) const
  {
    return read(*this, name, to_number, range);
  }

  int Parameters::integer(const std::string &name) const
  {
    return read(*this, name, to_integer,
                declared_as(store().at(name), TypeRule::Kind::integer, "integer").range);
  }

  int Parameters::integer(const std::string &name, const int low, const int high) const
  {
    return read(*this, name, to_integer, Range{1. * low, 1. * high});
  }

  bool Parameters::flag(const std::string &name) const
  {
    return read(*this, name, to_flag);
  }

  double Parameters::duration(const std::string &name) const
  {
    return read(*this, name, parse_duration);
  }

  std::string Parameters::choice(const std::string &name) const
  {
    return choice(
        name, declared_as(store().at(name), TypeRule::Kind::choice, "choice").words_and_options());
  }

  std::string Parameters::choice(const std::string &name,
                                 const std::vector<std::string> &options) const
  {
    return read(*this, name, to_choice, options);
  }

  std::vector<std::string> Parameters::choices(const std::string &name) const
  {
    return choices(name, declared_as(store().at(name), TypeRule::Kind::choices, "choices").options);
  }

  std::vector<std::string> Parameters::choices(const std::string &name,
                                               const std::vector<std::string> &options) const
  {
    const std::vector<std::string> &usual = store().at(name).type.usual_choices;
    return !usual.empty() && is(name, "auto") ? usual : read(*this, name, to_choices, options);
  }

  void Parameters::reject(const std::string &name, const std::string &complaint) const
  {
    throw InputError(complaint_start(*this, name) + complaint);
  }
} // namespace rkdleg
