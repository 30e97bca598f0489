// The declarations and the values behind Parameters, and how a name finds its entry.
#pragma once

#include "input/parameter_type.h"
#include "input/paths.h"

#include <map>

namespace rkdleg::internal
{
  class DataFields;

  /// Values are kept here as they were written, since a dealii::ParameterHandler refuses one that
  /// its pattern does not match at once, even if it is never read or is set again later.
  struct ParameterStore
  {
    struct Entry
    {
      /// The place of a value that was never set.
      static constexpr const char *nowhere = "default";

      std::string name, default_value, documentation;
      TypeRule type;

      /// The value as it was set, and as it stands after Parameters::resolve().
      std::string typed, value;
      std::string place = nowhere;
      std::filesystem::path directory = {};
      bool was_read = false, is_resolved = false;

      // parameter_use.h explains these.
      bool is_added = false;
      std::string auto_value = {}, why_unused = {}, doubt = {};
    };

    static const ParameterStore &of(const Parameters &parameters) { return parameters.store(); }
    static ParameterStore &of(Parameters &parameters) { return parameters.store(); }

    /// Null if there is no such parameter.
    const Entry *find(const std::string &name) const;

    /// Throws a std::logic_error if there is no such parameter.
    const Entry &at(const std::string &name) const;
    Entry &at(const std::string &name);

    std::vector<std::string> names() const;
    std::vector<std::string> sections() const;
    bool has_section(const std::string &section) const;

    /// In the order of their declaration.
    std::vector<Entry> entries;

    /// In `entries`, by key_of() the name.
    std::map<std::string, std::size_t> positions;

    /// The parameter files that have been read, on the ranks that read them.
    std::vector<std::filesystem::path> files;

    /// The size, range and mean of each field that was read from a file, by what it is.
    std::map<std::string, std::string> digests;

    /// Those of Data/Fields, once they are open. They travel with the parameters since these are
    /// all that a case or an indicator is given to make its formulas from.
    std::shared_ptr<DataFields> data_fields;

    Environment environment;
  };

  /// The form in which the names of parameters and sections are compared.
  std::string key_of(const std::string &name);

  /// A sentence on which of `known` may have been meant: one with a like last part, and best in
  /// the same section.
  std::string advice(const std::string &name, const std::vector<std::string> &known);
} // namespace rkdleg::internal
