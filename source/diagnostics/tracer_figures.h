// The tracers' part of the diagnostics. All ranks call these functions together.
#pragma once

#include "diagnostics/diagnostics.h"

namespace rkdleg::internal
{
  /// Throws a RunError with the tracer, the time and the place if one is not finite. It looks at
  /// the solution as it stands, which a sample has to have brought up to date.
  void require_finite_tracers(const SolutionSnapshot &snapshot);

  /// Of a state that is sound.
  std::vector<TracerFigures> diagnose_tracers(const SolutionSnapshot &snapshot);
} // namespace rkdleg::internal
