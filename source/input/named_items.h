// Parameters that are lists of items "name = value", with semicolons between them.
#pragma once

#include <rkdleg/base/parameters.h>

#include <optional>

namespace rkdleg::internal
{
  struct NamedItem
  {
    std::string name, value;
  };

  /// The parts of an added parameter's list. A separator may follow the last, and none has none.
  std::vector<std::string> items_of(const Parameters &parameters, const std::string &name,
                                    char separator);

  /// Whether it has letters, digits and underscores only, and starts with a letter.
  bool is_plain_name(const std::string &name);

  /// Those of such a text. Throws a Complaint with the `example` unless each has its own name and
  /// a value.
  std::vector<NamedItem> named_items(const std::string &text, const std::string &example);

  /// The same for an added parameter, with an InputError.
  std::vector<NamedItem> named_items(const Parameters &parameters, const std::string &name,
                                     const std::string &example);

  /// The value of an item of Data/Fields: "path:variable else number", whose last parts may be
  /// missing. A number may stand for the path and the variable.
  struct FieldSource
  {
    static constexpr const char *parameter = "Data/Fields",
                                *example = "heat = q.nc:heating; p = era.nc:msl else 101325";

    /// Throws a Complaint.
    explicit FieldSource(const NamedItem &item);

    /// The item again.
    std::string text() const;

    std::string name, path, variable;
    std::optional<double> fallback, constant;
  };
} // namespace rkdleg::internal
