#pragma once

#include "loop/term_kernels/term_kernel.h"
#include "terms/case_terms.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class CaseForcingKernel final : public TermKernel
  {
  public:
    using Owner = CaseForcing;

    CaseForcingKernel(const CaseForcing &term, Sweep &, const Element &) : flow_case(term.flow_case)
    {
    }

    void add_to_rate(Batch &batch) override
    {
      std::array<BatchNodes, 2> acceleration;
      batch.to_chart([&](const Case::Batch &position)
                     { return flow_case.forcing(position, batch.stage->time); },
                     acceleration[0].data(), acceleration[1].data());

      const Pack *const depths = batch.depths(), *const area = batch.metrics().lambda.data(),
                        scale = batch.scale;
      Pack *const along_x = batch.rate_of(lambda_hu), *const along_y = batch.rate_of(lambda_hv);
      for (std::size_t q = 0, n = batch.element.n_points; q < n; ++q)
      {
        const Pack mass = scale * area[q] * depths[q];
        along_x[q] += mass * acceleration[0][q];
        along_y[q] += mass * acceleration[1][q];
      }
    }

  private:
    const Case &flow_case;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
