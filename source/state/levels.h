// A cell's numbers from those of its four children, and back. Both ways keep the mass, and a sea at
// rest, and likewise each tracer's mass, a constant tracer and the tracers' bounds. With the
// limiter they also keep the depth from going negative.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal
{
  /// Sets all the parent's components if `first` is 0. If it is `lambda`, it sets Lambda and Lambda
  /// b.
  void merge_children(const Problem &problem, const std::array<const double *, 4> &children,
                      double *parent, unsigned int first = 0);

  /// Sets the children's unknowns. They have their own Lambda and Lambda b already.
  void split_parent(const Problem &problem, const double *parent,
                    const std::array<double *, 4> &children);
} // namespace rkdleg::internal
