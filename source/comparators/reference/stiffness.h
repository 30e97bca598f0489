// The stiff terms of doc/method/terms.md and time_steps.md, point by point.
#pragma once

#include "comparators/reference/nodes.h"
#include "state/step.h"

namespace rkdleg::internal::reference
{
  /// Makes the friction implicit in a stage's `rate`, and sets the friction's findings. `norms` are
  /// the modes of a Solution over those of `fields`.
  void throttle_momentum(const NodeGrid &grid, const AtNodes<NodeState> &states, const Step &step,
                         double time, const std::vector<double> &norms, const Fields &fields,
                         Fields &rate, StepFindings &findings);

  // As StepFindings has them.
  double formula_rate_of(const NodeGrid &grid, const AtNodes<NodeState> &states, const Step &step,
                         double time);
  std::vector<double> sizes_of(const NodeGrid &grid, const Fields &fields);
} // namespace rkdleg::internal::reference
