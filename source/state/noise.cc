#include "state/noise.h"

#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  double error_of_single_precision(const Problem &problem)
  {
    // The nodal space keeps what rounding takes from the depth, so that its errors do not add up.
    const bool keeps_residues =
        problem.space.has_subcells() && !problem.terms.any(&Term::takes_whole_surface);
    return keeps_residues ? 1e-7 : 1e-6;
  }

  double noise_of_surface(const Solution &solution)
  {
    if (!solution.problem.is_single())
      return 0;
    double deepest = 0;
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
      deepest = std::max(deepest, solution.mean(cell, lambda_h) / solution.mean(cell, lambda));
    return 5 * error_of_single_precision(solution.problem) *
           dealii::Utilities::MPI::max(deepest, solution.mesh.communicator());
  }
} // namespace rkdleg::internal
