#pragma once

#include "comparators/reference/nodes.h"

namespace rkdleg::internal::reference
{
  /// The largest factor, up to 1, on the departure of q from a centre that keeps it within the
  /// bounds. Rounding is let pass, since it would flatten the other tracers of a group.
  double allowed_factor(const Tracer &tracer, double centre, double q);

  /// Tracers/Limiter = bounds. Returns, for each component, the integral over the charts that it
  /// has gained where a negative mean became 0.
  dealii::Vector<double> keep_bounds(const NodeGrid &grid, Fields &fields);
} // namespace rkdleg::internal::reference
