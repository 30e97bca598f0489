#pragma once

#include "schemes/reference/nodes.h"

namespace rkdleg::internal::reference
{
  /// Tracers/Limiter = bounds. Returns, for each component, the integral over the charts that it
  /// has gained where a negative mean became 0.
  dealii::Vector<double> keep_bounds(const NodeGrid &grid, Fields &fields);
} // namespace rkdleg::internal::reference
