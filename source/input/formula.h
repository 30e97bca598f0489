#pragma once

#include <rkdleg/base/parameters.h>

#include <map>
#include <optional>

namespace rkdleg::internal
{
  /// One formula of a parameter that is a list of them.
  struct ListItem
  {
    std::string text;

    /// As in "the formula for dye".
    std::string label;
  };

  /// The formula in a parameter, evaluated by muParser. dealii::FunctionParser wraps the same
  /// library, but has room for four variables only, and prints its errors on every rank.
  class Formula
  {
  public:
    /// Throws an InputError if it does not parse.
    Formula(const Parameters &parameters, const std::string &name,
            const std::vector<std::string> &variables,
            const std::map<std::string, double> &constants,
            const std::optional<ListItem> &item = {});
    Formula(Formula &&) noexcept;
    Formula &operator=(Formula &&) noexcept;
    ~Formula();

    /// The values are in the order of the variables.
    double operator()(std::initializer_list<double> values) const;
    double operator()(const std::vector<double> &values) const;

    bool uses(const std::string &variable) const;

    /// Throws the InputError of Parameters::reject(), even if the parameters are gone. The
    /// complaint starts with a verb.
    [[noreturn]] void reject(const std::string &complaint) const;

    /// Whether a formula gives this name a meaning of its own, as a function or a constant.
    static bool is_built_in(const std::string &name);

  private:
    friend class BatchFormula;

    struct Parser;
    std::unique_ptr<Parser> parser;

    /// What messages start with.
    std::string subject;
  };
} // namespace rkdleg::internal
