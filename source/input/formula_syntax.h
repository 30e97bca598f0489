#pragma once

#include <map>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  /// The names that a formula may use.
  struct FormulaNames
  {
    /// Variables and constants.
    std::vector<std::string> values;

    /// With the number of their arguments, which is negative if any number will do.
    std::map<std::string, int> functions;
  };

  /// Text to which muParser gives the meaning that `formula` has on paper. Throws a Complaint if
  /// it has none, or more than one.
  std::string in_muparser_syntax(const std::string &formula, const FormulaNames &names);
} // namespace rkdleg::internal
