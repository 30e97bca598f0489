#pragma once

#include "state/scheme.h"

namespace rkdleg::internal
{
  /// The scheme that the problem asks for, loaded with a solution at a time in seconds. All ranks
  /// must call it.
  std::unique_ptr<Scheme> make_scheme(const Solution &solution, double time = 0);
} // namespace rkdleg::internal
