#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// Carries out the mesh's flags and takes the solution along. Mass is kept exactly, and so is a
  /// level surface, although the projected bottom changes. All ranks must call it.
  void refine_and_transfer(CubedSphere &mesh, Solution &solution);
} // namespace rkdleg::internal
