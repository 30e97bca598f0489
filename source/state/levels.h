// A cell's numbers from those of its four children, and back. Both ways keep the mass, and a sea at
// rest, and likewise each tracer's mass, a constant tracer and the tracers' bounds. With the
// limiter they also keep the depth from going negative.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal
{
  /// The level in m of the water that is to stay at rest, if it has a shore. See still_level().
  using StillLevel = std::optional<double>;

  /// Sets all the parent's components.
  void merge_children(const Problem &problem, const StillLevel &level,
                      const std::array<const double *, 4> &children, double *parent);

  /// Follows merge_children() where the mass need not be kept, as for an initial state. A subcell
  /// with a shore gets the surface of the water that it covers, and not its volume. A wave there
  /// would otherwise be spread over the land.
  void take_surface_at_shores(const Problem &problem, const std::array<const double *, 4> &children,
                              double *parent);

  /// How far the sea at a cell's deepest node lies below its still level, in m. It is 0 under a
  /// crest, and empty if the cell has no sea to tell by.
  std::optional<double> drawdown_in(const Problem &problem, const StillLevel &level,
                                    const double *modes);

  /// Sets the children's unknowns. They hold the case's initial state, on a ground that merges to
  /// the parent's, as fit_family() sees to. `drawdown` is that of the sea in the cell or around it.
  /// Returns what it has added to the mean of Lambda h, which is 0 unless a wave lies on a shore.
  double split_parent(const Problem &problem, const StillLevel &level, double drawdown,
                      const double *parent, const std::array<double *, 4> &children);

  /// Of a cell's tracer. It is 0 in a dry cell.
  double mean_ratio(const Problem &problem, const double *modes, unsigned int tracer);

  /// Adds to a tracer's mixing ratio everywhere in a cell, whose Lambda h is `mass`.
  void shift_ratio(const Problem &problem, double shift, const double *mass, double *tracer);
} // namespace rkdleg::internal
