#pragma once

#include "input/formula.h"

#include <rkdleg/base/simd.h>

namespace rkdleg::internal
{
  /// Formulas for many points at once, in SIMD batches. Their first variables are fixed at a point,
  /// the next is the time, and the rest are the state. The parts that depend on the fixed ones
  /// alone can be tabulated, and are then not computed again. A part that several have is computed
  /// once.
  ///
  /// An array here has one Simd for each of `n_points` points. The values are the Formula's up
  /// to rounding. The Formula need not outlive this.
  class BatchFormula
  {
  public:
    BatchFormula(const std::vector<const Formula *> &formulas, unsigned int n_fixed,
                 std::size_t n_points);
    BatchFormula(BatchFormula &&) noexcept;
    ~BatchFormula();

    /// How many arrays tabulate() fills.
    unsigned int n_tables() const;

    /// From one array for each fixed variable. The tables follow each other.
    void tabulate(const Simd *const *fixed, Simd *tables) const;

    /// Takes the tables, and one array for each variable of the state. Those that no formula uses
    /// may be null.
    void look_at(const Simd *tables, double time, const Simd *const *state) const;

    /// Those of the k-th formula there. They are valid until the next look_at().
    const Simd *values(std::size_t k) const;

  private:
    struct Program;
    std::unique_ptr<Program> program;
  };
} // namespace rkdleg::internal
