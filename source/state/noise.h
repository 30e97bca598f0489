// What single precision does to the surface.
#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// What it adds, over the depth.
  double error_of_single_precision(const Problem &problem);

  /// A height in m that its ripples stay below, or 0 in double precision. All ranks must call it.
  double noise_of_surface(const Solution &solution);
} // namespace rkdleg::internal
