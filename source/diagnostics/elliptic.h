// What needs Poisson's equation. All ranks call these functions together.
#pragma once

#include "diagnostics/solution_snapshot.h"

namespace rkdleg::internal
{
  /// Adds to a projected initial state with a level surface the relief that balances the case's
  /// wind, and returns the iterations of the solve. With K the kinetic energy, that is
  /// div grad (g H + K) = -div ((vorticity + f) k x u).
  unsigned int balance_surface(Solution &solution);

  inline bool needs_elliptic_solve(const Field field)
  {
    return field == Field::streamfunction || field == Field::velocity_potential;
  }

  /// Supplies the streamfunction and the velocity potential, if they are among the fields.
  void supply_potentials(SolutionSnapshot &snapshot, const std::vector<Field> &fields);
} // namespace rkdleg::internal
