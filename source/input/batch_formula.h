#pragma once

#include "input/formula.h"

#include <rkdleg/base/simd.h>

namespace rkdleg::internal
{
  /// A formula for many points at once, in SIMD batches. Its first variables are fixed at a point,
  /// the next is the time, and the rest are the state. The parts of the formula that depend on the
  /// fixed ones alone can be tabulated, and are then not computed again.
  ///
  /// An array here has one Simd for each of `n_points` points. The values are the Formula's up
  /// to rounding. The Formula need not outlive this.
  class BatchFormula
  {
  public:
    BatchFormula(const Formula &formula, unsigned int n_fixed, std::size_t n_points);
    BatchFormula(BatchFormula &&) noexcept;
    ~BatchFormula();

    /// How many arrays tabulate() fills.
    unsigned int n_tables() const;

    /// From one array for each fixed variable. The tables follow each other.
    void tabulate(const Simd *const *fixed, Simd *tables) const;

    /// From the tables, and one array for each variable of the state. Those that the formula does
    /// not use may be null. The result is valid until the next call.
    const Simd *evaluate(const Simd *tables, double time, const Simd *const *state) const;

  private:
    struct Program;
    std::unique_ptr<Program> program;
  };
} // namespace rkdleg::internal
