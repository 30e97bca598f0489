// Still water that is not the sea. Coarse cells are made to suit one level of water, and would stir
// any other. doc/method/refinement.md has the reasons.
#pragma once

#include "state/problem.h"

#include <rkdleg/geometry/cell_address.h>

namespace rkdleg::internal
{
  /// In m, if the case's initial water in this cell is at rest, and level, but not at the sea's
  /// level.
  std::optional<double> lake_level(const Problem &problem, const CellAddress &cell);

  /// The level of the still water that a cell's bottom must suit, if it has a shore to fit: a
  /// lake's, or else the sea's.
  std::optional<double> still_level(const Problem &problem, const CellAddress &cell);

  /// The shores in a cell that are not the sea's.
  struct OtherShores
  {
    /// Those that the nodes of a cell's initial state show.
    static OtherShores at_nodes(const Problem &problem, const CellAddress &cell,
                                const double *modes);

    OtherShores &operator|=(const OtherShores &other)
    {
      has_lake |= other.has_lake;
      has_basin |= other.has_basin;
      return *this;
    }

    /// Whether a cell that has them in its finer ground would leak, or stir a lake.
    bool need_finer_cells(const Problem &problem, const CellAddress &cell) const;

    /// The shore of a lake; and the rim of dry ground below the sea's level, as behind a dike.
    bool has_lake = false, has_basin = false;
  };
} // namespace rkdleg::internal
