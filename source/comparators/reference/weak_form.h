#pragma once

#include "comparators/reference/point_flux.h"
#include "comparators/reference/tracers.h"

namespace rkdleg::internal::reference
{
  /// The right-hand side of the DG equations in doc/method/scheme.md and the tracers' transport,
  /// tested with each shape function. It is zero for the two components that do not change.
  Fields weak_form(const Dofs &dofs, const Fields &fields, double time, const Advection &advection);
} // namespace rkdleg::internal::reference
