// The water of a nodal cell's subcells, poured into the finer relief of its children.
#pragma once

#include "state/levels.h"

namespace rkdleg::internal
{
  /// Pours the water of each subcell of the parent into the relief that it covers, to one level,
  /// but spreads a sheet evenly. The water keeps its velocity and its mixing ratios.
  ///
  /// A coarse sea is wider and shallower than the fine one. So a crest would pile up in what little
  /// sea there is, and a trough would drain it. There the surface is kept, and not the mass. The
  /// arguments and the result are those of split_parent().
  double pour_into_children(const Problem &problem, const StillLevel &still, double drawdown,
                            const double *parent, const std::array<double *, 4> &children);
} // namespace rkdleg::internal
