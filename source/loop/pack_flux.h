// The chosen flux, in the precision of the time loop.
#pragma once

#include "state/problem.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
#ifdef RKDLEG_SINGLE
  using PackStates = SingleEdgeStates;
  inline const SingleFlux &flux_of(const Problem &problem)
  {
    return *problem.single_flux;
  }
#else
  using PackStates = EdgeStates;
  inline const NumericalFlux &flux_of(const Problem &problem)
  {
    return *problem.flux;
  }
#endif
} // namespace rkdleg::internal::RKDLEG_PRECISION
