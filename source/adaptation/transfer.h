#pragma once

#include "state/projection.h"

namespace rkdleg::internal
{
  /// Carries out the mesh's flags and takes the solution along. Mass is kept exactly, and so is a
  /// level surface, although the projected bottom changes. `initial` gives new cells their ground.
  /// All ranks must call it.
  void refine_and_transfer(CubedSphere &mesh, Solution &solution, CaseProjection &initial);
} // namespace rkdleg::internal
