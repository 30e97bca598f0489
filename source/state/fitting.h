// New cells take their ground from the case, and so may hold other water than their parent did.
// These functions reconcile the two, so that the mass and a sea at rest are both kept.
// doc/method/refinement.md has the rules.
#pragma once

#include "state/levels.h"
#include "state/solution.h"

namespace rkdleg::internal
{
  /// Comes before split_parent(). The children hold the case's initial state, and their ground is
  /// corrected. A parent that holds a sea is then moved onto the ground that they merge to. Returns
  /// what that has added to the parent's mean of Lambda h, which is mostly 0.
  double fit_family(const Problem &problem, const StillLevel &level, double *parent,
                    const std::array<double *, 4> &children);

  /// Gives a cell the ground of `model`, which holds all components of the same cell. The water
  /// keeps its surface, or on rough land its depth. New sea appears where the model is wet.
  void move_onto_ground(const Problem &problem, const StillLevel &level, const double *model,
                        double *modes);

  /// Takes a volume in m^3 from the floor of all water, by one share of its depth, and so leaves
  /// the surface, the wind and the mixing ratios as they are. All ranks must call it.
  void take_from_the_floor(Solution &solution, double volume);

  /// Gives the tracers these masses in m^3, after water has so come and gone. It changes the cells
  /// whose mixing ratios are between the extremes, and so keeps a constant, the bounds and linear
  /// relations. All ranks must call it.
  void restore_tracers(Solution &solution, const std::vector<double> &masses);
} // namespace rkdleg::internal
