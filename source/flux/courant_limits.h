// The Courant numbers at which the DG operator turns linearly unstable, for each flux.
#pragma once

#include <rkdleg/flux/numerical_flux.h>

namespace rkdleg::internal
{
  struct CourantLimits
  {
    /// For degrees 1 to 5.
    using ByDegree = std::array<double, 5>;

    /// The space gauss has the spectrum of Q.
    struct BySpace
    {
      ByDegree P, Q, nodal;
    };

    /// From tools/fit_integrator.py, and lowered where rk4_fitted needs it.
    BySpace rk4;

    /// From tools/fit_long_integrator.py.
    BySpace rk4_long;
  };

  /// For gravity waves in still water. A user's flux gets the limits of LEG.
  const CourantLimits &limits_for_waves(const NumericalFlux &flux, bool all_vertex_states);

  /// Whether a flux may look at its Weighting, as LEG and a user's flux do.
  bool heeds_weighting(const NumericalFlux &flux);

  /// For a wind that is much faster than the waves, with any flux.
  const CourantLimits &limits_for_wind();
} // namespace rkdleg::internal
