// Sorts the cells into classes of local steps. doc/method/local_steps.md has the rules.
#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// The most classes that a plan has. Their steps differ by a factor of 2 or more.
  constexpr unsigned int max_classes = 32;

  struct ClassPlan
  {
    /// As Solution has them.
    std::vector<std::uint8_t> classes;
    unsigned int n_classes = 1;

    /// The steps of single cells in a second: as expected with these classes and their copies, and
    /// if each cell took just its own.
    double work = 0, ideal_work = 0;
  };

  /// The plan with the least work, if no class may take a step beyond `longest_cycle`, and all must
  /// stop after each `span`. Both are in s. It has one class if Problem::local_steps finds that too
  /// little is saved. It does not depend on the ranks, all of which must call it.
  ClassPlan plan_classes(const Solution &solution, double courant_number, double longest_cycle,
                         double span);
} // namespace rkdleg::internal
