#pragma once

#include "comparators/reference/nodes.h"
#include "state/step.h"
#include "terms/friction.h"

namespace rkdleg::internal::reference
{
  /// The variables of a formula, in the order of Tracers::state_names().
  std::vector<double> variables_at(const Position &position, const NodeState &state);

  /// The quadratic friction's rate over |h u|, in 1/m^2.
  double quadratic_friction(const Problem &problem, const Friction &friction,
                            const Position &position, const NodeState &state, double time);

  struct SourceTerms
  {
    /// What all sources add to the fields in a second.
    Fields rate;

    /// For each cell and unknown: the mean of what those that may vary add to its depth, eastward
    /// or northward wind or mixing ratio.
    std::vector<std::vector<double>> watched;

    /// As StepFindings has it, without the friction's.
    double local_error;
  };

  /// `held` is what Sources/Hold takes away, if it has any blocks. Only a `step` that is not null
  /// has a local error.
  SourceTerms source_terms(const NodeGrid &grid, const AtNodes<NodeState> &states, double time,
                           const Fields &held, const Step *step);
} // namespace rkdleg::internal::reference
