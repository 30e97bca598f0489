// Discretization/Precision.
#pragma once

#include "state/solution.h"

#include <rkdleg/base/parameters.h>

namespace rkdleg::internal
{
  void declare_precision(Parameters &parameters);

  /// Gives the problem its flux in single precision, if that is asked for.
  void read_precision(const Parameters &parameters, Problem &problem);

  /// A warning if single precision would show in this flow, and else nothing. All ranks must call
  /// it.
  std::optional<std::string> doubt_precision(const Solution &solution);

  /// A warning if single precision has rounded away much of the water that sources added or took.
  /// Both numbers are shares of the initial mass.
  std::optional<std::string> doubt_budget(const Problem &problem, double added, double drift);
} // namespace rkdleg::internal
