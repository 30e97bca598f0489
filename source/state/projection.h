// From a case's formulas to modes.
//
// A cell is integrated with the rules of all its descendants on a given level. With the finest
// level, Lambda and Lambda b add up exactly between levels, which keeps a lake at rest.
#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// Which of the case's states is projected.
  enum class Origin
  {
    initial,
    background
  };

  /// Sets all components to the case's initial state, on all ranks together. If the state is not
  /// finite, or needs the limiter and lacks it, throws an InputError worded to follow the case's
  /// name.
  void project_initial_state(Solution &solution, unsigned int level,
                             Origin origin = Origin::initial);

  /// Adds to the initial surface, at the nodes of each cell in turn, and keeps the case's wind.
  /// It throws likewise.
  void raise_surface(Solution &solution, const std::vector<double> &heights);

  /// Throws as project_initial_state() does, from the nodes of a mesh that need not be built.
  void check_initial_state(const Problem &problem, unsigned int cells_per_edge);

  /// Sets Lambda and Lambda b among the modes of one cell, from the finest level.
  void project_ground(const Problem &problem, const CellAddress &address, double *modes);
} // namespace rkdleg::internal
