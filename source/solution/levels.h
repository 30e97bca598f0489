// A cell's numbers from those of its four children, and back. Both ways keep the mass, and a sea at
// rest. With the limiter they also keep the depth from going negative.
#pragma once

#include "solution/problem.h"

namespace rkdleg::internal
{
  /// Sets the parent's components from `first` on, which is 0 or `lambda`.
  void merge_children(const Problem &problem, const std::array<const double *, 4> &children,
                      double *parent, unsigned int first = 0);

  /// Sets the children's unknowns. They have their own Lambda and Lambda b already.
  void split_parent(const Problem &problem, const double *parent,
                    const std::array<double *, 4> &children);
} // namespace rkdleg::internal
