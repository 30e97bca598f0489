#pragma once

#include "input/named_items.h"

#include <map>
#include <set>

namespace rkdleg::internal
{
  /// One formula of a parameter that is a list of them.
  struct ListItem
  {
    std::string text;

    /// As in "the formula for dye".
    std::string label;
  };

  /// A number, a variable, or an operation on the values that the terms before it have left.
  struct FormulaTerm
  {
    /// "number", "variable", an operator's symbol or a function's name. A minus sign is "negative",
    /// a ^ b is "pow", and a ? b : c is "if". "define" takes the value of the definition whose
    /// number is `variable`, and "defined" gives it again.
    std::string name;

    unsigned int n_arguments = 0;
    double number = 0;
    unsigned int variable = 0;

    /// What muParser calls, for a function that always has one argument, or two.
    double (*unary)(double) = nullptr;
    double (*binary)(double, double) = nullptr;
  };

  /// The formula in a parameter, evaluated by muParser. dealii::FunctionParser wraps the same
  /// library, but has room for four variables only, and prints its errors on every rank.
  class Formula
  {
  public:
    /// Throws an InputError if it does not parse, or one of the definitions that it uses.
    Formula(const Parameters &parameters, const std::string &name,
            const std::vector<std::string> &variables,
            const std::map<std::string, double> &constants,
            const std::optional<ListItem> &item = {},
            const std::vector<NamedItem> &definitions = {});
    Formula(Formula &&) noexcept;
    Formula &operator=(Formula &&) noexcept;
    ~Formula();

    /// The values are in the order of the variables.
    double operator()(const std::vector<double> &values) const;

    /// The same, from values that are put where variables() points.
    double *variables() const;
    double evaluate() const;

    /// A variable or a definition, by itself or through a definition.
    bool uses(const std::string &name) const { return used.count(name) > 0; }

    /// In postfix order. The definitions that it uses come first.
    std::vector<FormulaTerm> terms() const;

    /// Throws the InputError of Parameters::reject(), even if the parameters are gone. The
    /// complaint starts with a verb.
    [[noreturn]] void reject(const std::string &complaint) const;

    /// Whether a formula gives this name a meaning of its own, as a function or a constant.
    static bool is_built_in(const std::string &name);

  private:
    struct Parser;
    std::unique_ptr<Parser> parser;
    std::set<std::string> used;

    /// What messages start with.
    std::string subject;
  };
} // namespace rkdleg::internal
