#pragma once

#include <set>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  struct FormulaToken
  {
    enum class Kind
    {
      number,
      name,
      symbol,
      end
    };

    Kind kind;

    /// As muParser spells it: 1e-3 for Fortran's 1d-3, and ^ for **.
    std::string text;

    bool follows_space;
  };

  /// The last token is the end. Throws a Complaint at a symbol that formulas do not have.
  std::vector<FormulaToken> tokens_of_formula(const std::string &formula);

  /// All that are in it. A formula with a symbol that formulas do not have has none.
  std::set<std::string> names_in_formula(const std::string &formula);

  /// Throws the Complaint about a formula, with a sentence on the fault and one on the cure.
  [[noreturn]] void refuse_formula(const std::string &fault_and_cure);
} // namespace rkdleg::internal
