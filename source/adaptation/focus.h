// Adaptation/Focus: waves that cannot reach a probe before the end need no fine cells.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal
{
  /// Knows how soon a wave from anywhere can be at a probe. It errs on the early side.
  class Focus
  {
  public:
    static constexpr const char *name = "Adaptation/Focus";

    static void declare_parameters(Parameters &parameters);
    static bool is_on(const Parameters &parameters);

    /// It does not communicate, and gives the same on all ranks.
    Focus(const Problem &problem, const std::vector<Position> &probes, double end_time);

    /// Whether a wave that is in a cell at this time, in s, may reach a probe before the end.
    bool matters(const CellAddress &cell, double time) const;

    /// Whether that is ever so for the cell or one beside it, which may refine it by the grading.
    bool is_near(const CellAddress &cell) const;

    const double end_time; ///< s

  private:
    /// To the nearest probe, from each cell of a uniform grid, in s. It is infinite beyond the end.
    std::vector<float> travel_times;
  };
} // namespace rkdleg::internal
