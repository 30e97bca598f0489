#include "state/trouble.h"

namespace rkdleg::internal
{
  NodalDepths::NodalDepths(const Problem &problem, const double *modes)
  {
    const Basis &basis = problem.space.storage;
    const std::size_t n = basis.n_modes;
    NodalValues surface;
    for (std::size_t q = 0; q < n; ++q)
    {
      h[q] = modes[lambda_h * n + q] * (1 / modes[lambda * n + q]); // rounded as in the kernel
      b[q] = modes[lambda_b * n + q] / modes[lambda * n + q];
      surface[q] = h[q] + b[q];
    }
    const CellShape<double> shape(h.data(), surface.data(), basis.n_nodes,
                                  basis.to_legendre.data());
    is_troubled = problem.allows_dry_land() &&
                  (shape.above_shore(problem.dry_depth()) <= 0 ||
                   shape.roughness > quiet_share * roughness_threshold(basis.degree));
  }
} // namespace rkdleg::internal
