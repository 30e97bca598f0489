#pragma once

#include "space/basis.h"

#include <rkdleg/geometry/position.h>

#include <memory>

namespace rkdleg::internal
{
  class CubedSphere;

  /// Poisson's equation on the unit sphere, on the solver's own mesh: continuous elements whose
  /// nodes are the quadrature points, conjugate gradients, and algebraic multigrid. Values are
  /// given at the nodes of each owned cell in turn. All ranks call its functions together.
  class PoissonSolver
  {
  public:
    PoissonSolver(const CubedSphere &mesh, const Basis &basis);
    ~PoissonSolver();

    /// The function with zero mean whose gradient is nearest to a vector field: the solution of
    /// div grad phi = div field.
    std::vector<double> potential_of(const std::vector<Vector3> &field);

    /// The mean over the sphere.
    double mean_of(const std::vector<double> &values) const;

    /// Of the last solve.
    unsigned int iterations = 0;

  private:
    struct System;
    std::unique_ptr<System> system;
  };
} // namespace rkdleg::internal
