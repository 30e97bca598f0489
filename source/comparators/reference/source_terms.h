#pragma once

#include "comparators/reference/nodes.h"

namespace rkdleg::internal::reference
{
  /// What all sources add to the fields in a second. Manning's friction is at most `most_friction`,
  /// in 1/s. `held` is what Sources/Hold takes away, if it has any blocks.
  Fields source_terms(const NodeGrid &grid, const AtNodes<NodeState> &states, double time,
                      double most_friction, const Fields &held);
} // namespace rkdleg::internal::reference
