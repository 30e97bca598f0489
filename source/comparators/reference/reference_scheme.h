#pragma once

#include "state/scheme.h"

namespace rkdleg::internal
{
  /// The DG scheme again, plainly and slowly, as a check: FEValues and MeshWorker on a serial mesh
  /// of the sphere. The solution must be on one rank.
  std::unique_ptr<Scheme> make_reference_scheme(const Solution &solution);
} // namespace rkdleg::internal
