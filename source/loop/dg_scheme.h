// The method dg: discontinuous Galerkin on the SIMD path, in both precisions.
#pragma once

#include "loop/schedule.h"
#include "state/scheme.h"

namespace rkdleg::internal::in_double
{
  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution);
}

namespace rkdleg::internal::in_single
{
  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution);
}

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Replaces all modes but the means after each stage, which makes a finite-volume scheme of dg.
  class Reconstruction
  {
  public:
    virtual ~Reconstruction() = default;

    /// Takes the means of a whole register. All ranks call it together.
    virtual void exchange_means(const Pack *modes) = 0;

    virtual void reconstruct(unsigned int batch, Pack *modes) const = 0;
  };

  using MakeReconstruction = std::function<std::unique_ptr<Reconstruction>(const Schedule &)>;

  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution,
                                         const MakeReconstruction &make_reconstruction);
} // namespace rkdleg::internal::RKDLEG_PRECISION
