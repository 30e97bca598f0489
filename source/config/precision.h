// What single precision can resolve: its datum, when a preset may take it, and when a run warns.
#pragma once

#include "state/solution.h"
#include "state/survey.h"

namespace rkdleg::internal
{
  /// Whether Problem::datum is to be other than 0.
  bool needs_datum(const Problem &problem);

  /// Whether the initial state and the terms leave no doubt that rounding will stay far below the
  /// flow. It is stricter than the two warnings below, and it is local.
  bool suits_single_precision(const Problem &problem, const Survey &survey);

  /// A warning if the flow is too weak for single precision, as a tsunami in the deep ocean is
  /// outside the nodal space. All ranks must call it.
  std::optional<std::string> doubt_precision(const Solution &solution);

  /// The same if a caller replaces the numbers by others that differ too little. All ranks must
  /// call it.
  std::optional<std::string> doubt_change(const Solution &solution,
                                          const std::vector<double> &numbers);

  /// A warning if single precision has rounded away much of what sources added or took.
  /// `k` is 0 for the water, and then counts the tracers. Both numbers are fractions of the initial
  /// mass.
  std::optional<std::string> doubt_budget(const Problem &problem, std::size_t k, double added,
                                          double drift);
} // namespace rkdleg::internal
