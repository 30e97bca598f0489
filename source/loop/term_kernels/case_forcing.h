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
      batch.sweep.cells.panels(batch.index)
          .each_node(batch.tables.geometry, batch.element.n,
                     [&](const unsigned int q, const unsigned int part, const Case::Batch &position,
                         const auto &to_chart)
                     {
                       const auto [x, y] = to_chart(flow_case.forcing(position, batch.stage->time));
                       set_part(acceleration[0][q], part, x);
                       set_part(acceleration[1][q], part, y);
                     });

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
