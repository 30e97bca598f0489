#pragma once

#include "state/scheme.h"

#include <memory>

namespace rkdleg::internal
{
  /// The DG scheme in MatrixFree's cell and face loops, with FEEvaluation. It solves the balanced
  /// form in the space Q on a uniform mesh, and each face takes its own two states at a vertex.
  /// All ranks call this together.
  std::unique_ptr<Scheme> make_matrix_free_scheme(const Solution &solution);
} // namespace rkdleg::internal
