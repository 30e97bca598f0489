#pragma once

#include "state/scheme.h"

namespace rkdleg::internal
{
  /// The operator of dg, in which all modes but the means are reconstructed from the neighbours'
  /// means after each stage. All ranks must call it.
  std::unique_ptr<Scheme> make_finite_volume_scheme(const Solution &solution);
} // namespace rkdleg::internal
