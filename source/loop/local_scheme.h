// The method dg with local steps. doc/method/local_steps.md has the method and its words.
#pragma once

#include "base/pack.h"
#include "state/scheme.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// For the solution's classes. The solution must outlive it.
  std::unique_ptr<Scheme> make_local_scheme(const Solution &solution);
} // namespace rkdleg::internal::RKDLEG_PRECISION
