// What needs Poisson's equation. All ranks call these functions together.
#pragma once

#include "diagnostics/solution_snapshot.h"

namespace rkdleg::internal
{
  struct BalancingRelief
  {
    /// In m, at the stored nodes of each cell in turn. Their mean is 0.
    std::vector<double> heights;
    unsigned int iterations;
  };

  /// For a wind at the same nodes. With K the kinetic energy, it is the H of
  /// div grad (g H + K) = -div ((vorticity + f) k x u).
  BalancingRelief balancing_relief(const Solution &solution, const std::vector<Vector3> &winds);

  /// Adds that of the case's wind to a projected initial state with a level surface, and returns
  /// the iterations.
  unsigned int balance_surface(Solution &solution);

  inline bool needs_elliptic_solve(const Field field)
  {
    return field == Field::streamfunction || field == Field::velocity_potential;
  }

  /// Supplies the streamfunction and the velocity potential, if they are among the fields.
  void supply_potentials(SolutionSnapshot &snapshot, const std::vector<Field> &fields);
} // namespace rkdleg::internal
