// The tracers' part in the transfer between levels. The depth changes there by more than a
// projection, since each level has its own bottom. What it so gains or loses has the cell's mean
// mixing ratios, and a constant stays constant. Each function takes all components of a cell.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal
{
  /// After a cell's Lambda h has changed from `before`, but not its mean.
  void follow_mass(const Problem &problem, const double *before, double *modes);

  /// Sets the children's tracers from the parent's polynomials. They have their Lambda h already.
  void split_tracers(const Problem &problem, const double *parent,
                     const std::array<double *, 4> &children);

  /// Gives the children exactly the parent's mass of each tracer, and brings their means within the
  /// bounds. The scheme's limiter then sees to their nodes.
  void settle_tracers(const Problem &problem, const double *parent,
                      const std::array<double *, 4> &children);
} // namespace rkdleg::internal
