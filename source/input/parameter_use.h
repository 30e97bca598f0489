// What the user has set, and whether the run makes use of it.
#pragma once

#include <rkdleg/base/parameters.h>

#include <optional>

namespace rkdleg::internal
{
  /// Declares a parameter that the library has gained since its first release. A user's program may
  /// have had one of this name already, and then keeps it.
  void declare_added(Parameters &parameters, const std::string &name, const ParameterType &type,
                     const std::string &documentation, const std::string &default_value = "auto");

  /// Whether such a parameter is the library's.
  bool is_the_librarys(const Parameters &parameters, const std::string &name);

  /// Whether such a parameter is the library's, and is not auto.
  bool is_stated(const Parameters &parameters, const std::string &name);

  /// Parameters::resolve(), if such a parameter is the library's.
  void resolve_added(Parameters &parameters, const std::string &name, const std::string &value);

  /// Whether nobody has set or resolved a parameter, not even to its default. This does not count
  /// as reading.
  bool is_untouched(const Parameters &parameters, const std::string &name);

  /// Gives a parameter another default, which becomes its value if it is_untouched(). Messages then
  /// name the parameter `cause` as its place.
  void change_default(Parameters &parameters, const std::string &name, const std::string &value,
                      const std::string &cause);

  /// Parameters::resolve(), after which messages name the parameter `cause` as the place.
  void derive_from(Parameters &parameters, const std::string &name, const std::string &value,
                   const std::string &cause);

  /// Says what "auto" stands for in this run, for resolve_auto(). This does not count as reading.
  void set_auto_value(Parameters &parameters, const std::string &name, const std::string &value);

  /// What set_auto_value() has said, if it has.
  std::optional<std::string> auto_value_of(const Parameters &parameters, const std::string &name);

  /// Reads a parameter, and resolves it to its auto value if it was typed as "auto".
  void resolve_auto(Parameters &parameters, const std::string &name);

  /// Whether the value, however it is spelt, is neither the default nor what auto stands for. This
  /// does not count as reading.
  bool is_changed(const Parameters &parameters, const std::string &name);

  /// What Parameters::reject() puts before a complaint: the place, the name and the value.
  std::string complaint_start(const Parameters &parameters, const std::string &name);

  /// Notes that a parameter has no effect, even if it is read. The reason follows "since".
  void set_aside(Parameters &parameters, const std::string &name, const std::string &reason);

  /// Notes why a value may not be what the user means. The text follows the value.
  void note_doubt(Parameters &parameters, const std::string &name, const std::string &text);

  /// A sentence for each parameter that is changed, but was never read, is set aside or is in
  /// doubt. If there are `sections`, only names that start with one of them count.
  std::vector<std::string> unused_settings(const Parameters &parameters,
                                           const std::vector<std::string> &sections = {});
} // namespace rkdleg::internal
