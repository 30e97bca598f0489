// The instructions of a BatchFormula. Each is one loop over the points.
#pragma once

#include "input/formula.h"

#include <rkdleg/base/simd.h>

namespace rkdleg::internal
{
  struct FormulaOperand
  {
    const Simd *values = nullptr;

    /// 0 if one value serves all points, and else 1.
    std::size_t stride = 1;
  };

  /// Does the term's operation. The result may be the array of an operand.
  using FormulaLoop = void (*)(const FormulaTerm &term, const FormulaOperand &a,
                               const FormulaOperand &b, const FormulaOperand &c, Simd *result,
                               std::size_t n_points);

  /// The loop for an operation, where min and max have two arguments. An exact one gives muParser's
  /// result to the last bit.
  FormulaLoop formula_loop(const FormulaTerm &term, bool is_exact);
} // namespace rkdleg::internal
