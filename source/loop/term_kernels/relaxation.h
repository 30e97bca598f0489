#pragma once

#include "loop/term_kernels/formulas.h"
#include "loop/term_kernels/term_kernel.h"
#include "terms/relaxation.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class RelaxationKernel final : public TermKernel
  {
  public:
    using Owner = Relaxation;

    RelaxationKernel(const Relaxation &term, Sweep &sweep, const Element &element)
        : term(term), formulas({{&*term.equilibrium, false}}, false, sweep, element),
          is_varying(term.equilibrium->varies())
    {
    }

    void add_to_rate(Batch &batch) override
    {
      formulas.take_state(batch);
      const Pack *const target = formulas.values(0, batch), *const bottom = batch.bottom(),
                        *const over_lambda = batch.over_lambda(), *const U = batch.unknowns();
      const Pack relaxation = term.rate * batch.scale;
      const std::size_t n = batch.element.n_points;
      BatchNodes water;
      for (std::size_t q = 0; q < n; ++q)
        water[q] = relaxation * ((target[q] - bottom[q]) / over_lambda[q] - U[q]);
      batch.add_source_of_water(water.data());
      batch.heed_thresholds(lambda_h, water.data(), batch.scale);
      if (is_varying)
        batch.watch(lambda_h, batch.element.mean(water.data()) / batch.scale);
      if (!term.adds_mass_at_rest)
        return;

      // The stage gives all water of the sources the wind of its node.
      const Pack *const over_mass = batch.over_mass();
      Pack *const rate = batch.flow.rate;
      for (std::size_t q = 0; q < n; ++q)
      {
        const Pack growth = std::max(water[q], Pack(0.)) * over_mass[q];
        rate[lambda_hu * n + q] -= growth * U[lambda_hu * n + q];
        rate[lambda_hv * n + q] -= growth * U[lambda_hv * n + q];
      }
    }

  private:
    const Relaxation &term;
    TermFormulas formulas;
    const bool is_varying;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
