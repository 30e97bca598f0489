// The linear stability limits of the Courant number. They are divided by the integrator's relative
// step, and so are those of RK4 for most integrators.
#pragma once

#include "state/problem.h"

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// Where waves are negligible.
  double wind_limit(const Problem &problem, const Integrator &integrator);

  /// In still water. Under a prescribed wind there are no waves, and it is the wind's own.
  double wave_limit(const Problem &problem, const Integrator &integrator);
} // namespace rkdleg::internal
