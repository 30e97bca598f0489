// Between a nodal cell and its children by the overlaps of their subcells, for where polynomials
// would overshoot. Each function takes all components of a cell.
//
// If every level sampled its own bottom, the levels would hold different seas, and no transfer
// could keep both the mass and the rest. So a coarse subcell at the shore gets the bottom over
// which the sea has the same volume as in the fine subcells that it covers.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal
{
  /// Whether the children and the parent's projected bottom all lie well below
  /// Problem::shore_level, or all above it. A sea at rest then has no troubled cell among them.
  bool is_clear_of_the_shore(const Problem &problem, const std::array<const double *, 4> &children,
                             const double *parent);

  /// Sets the parent's Lambda b as described above.
  void nest_bottom(const Problem &problem, const std::array<const double *, 4> &children,
                   double *parent);

  /// Gives each subcell of the parent the water, the momentum and the tracers that it covers.
  void merge_subcells(const Problem &problem, const std::array<const double *, 4> &children,
                      double *parent);

  /// Pours the water of each subcell of the parent into the relief that it covers, to one level.
  /// The water keeps its velocity and its mixing ratios.
  ///
  /// A wave on a subcell that is mostly land would so pile up in what little sea there is. So the
  /// subcells that are near the sea's level keep their surfaces, but for one shift of them all.
  void split_subcells(const Problem &problem, const double *parent,
                      const std::array<double *, 4> &children);
} // namespace rkdleg::internal
