#pragma once

#include "input/batch_formula_loops.h"

namespace rkdleg::internal
{
  /// A number, a variable, or an operation on nodes that come before it.
  struct FormulaNode
  {
    /// The bits of `inputs`.
    static constexpr unsigned int place = 1, time = 2, state = 4;

    FormulaTerm term;

    /// Which kinds of variables its value depends on.
    unsigned int inputs = 0;

    /// Null for a number or a variable.
    FormulaLoop loop = nullptr;

    /// Where there are fewer than three, the last is repeated.
    std::array<unsigned int, 3> arguments = {};

    bool is_uniform() const { return (inputs & ~time) == 0; }

    /// Whether it is neither uniform nor fit for a table.
    bool is_needed_anew() const { return !is_uniform() && inputs != place; }

    /// Whether it may change within a narrow range of its arguments, as a comparison or an
    /// exponential does. Sums, products, powers and kinks cannot.
    bool is_sharp() const;
  };

  /// Formulas with their constants folded, equal parts merged, and cheaper operations in place of
  /// powers and divisions. Some nodes may be left that no result needs.
  struct FormulaGraph
  {
    /// All have the same variables, as BatchFormula orders them.
    FormulaGraph(const std::vector<const Formula *> &formulas, unsigned int n_fixed);

    std::vector<FormulaNode> nodes;

    /// The node of each formula.
    std::vector<unsigned int> results;
  };
} // namespace rkdleg::internal
