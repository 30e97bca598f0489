#pragma once

#include "comparators/finite_volumes/stencil_means.h"
#include "loop/pass.h"
#include "loop/schedule.h"
#include "state/solution.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Replaces all modes but the means by a reconstruction from the neighbours' means. After each
  /// stage, this turns the DG scheme into a finite-volume scheme on the same operator. It is
  /// compiled in double precision only.
  class Reconstruction final : public Pass
  {
  public:
    /// All ranks must call it.
    Reconstruction(const Solution &solution, const Schedule &schedule);

    bool needs_neighbours() const override { return true; }
    void exchange(const StageContext &stage) override;
    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    template <unsigned int degree>
    void reconstruct_batch(unsigned int batch, Simd *modes) const;

    const Basis &basis;
    const std::vector<Schedule::Cells> &batches;

    /// Of Lambda (h + b), Lambda hu, Lambda hv and Lambda, in the places of their components.
    StencilMeans means;

    /// For each batch, the modes of Lambda and of Lambda b.
    std::vector<Simd> background;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
