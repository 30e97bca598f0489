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
        : term(term), formulas({{&*term.equilibrium, false}}, false, sweep, element)
    {
    }

    void add_to_rate(Batch &batch) override
    {
      formulas.take_state(batch);
      const Pack *const target = formulas.values(0, batch), *const bottom = batch.bottom(),
                        *const over_lambda = batch.over_lambda(), *const U = batch.unknowns();
      const Pack relaxation = term.rate * batch.scale,
                 most_moving = term.adds_mass_at_rest ? 0 : std::numeric_limits<double>::infinity();
      const std::size_t n = batch.element.n_points;
      Pack *const rate = batch.flow.rate;

      // One division gives both Lambda and 1 / (Lambda h). It has a loop of its own, so that
      // nothing waits for it.
      BatchNodes inverses, water;
      for (std::size_t q = 0; q < n; ++q)
        inverses[q] = 1. / (std::max(U[q], Pack(least_mass)) * over_lambda[q]);
      for (std::size_t q = 0; q < n; ++q)
      {
        const Pack mass = U[q], area = std::max(mass, Pack(least_mass)) * inverses[q],
                   gain = batch.unless_spared(relaxation * ((target[q] - bottom[q]) * area - mass),
                                              mass),
                   growth = std::min(gain, most_moving) * (inverses[q] * over_lambda[q]);
        water[q] = gain;
        rate[q] += gain;
        rate[lambda_hu * n + q] += growth * U[lambda_hu * n + q];
        rate[lambda_hv * n + q] += growth * U[lambda_hv * n + q];
      }
      batch.count_water(water.data());
    }

  private:
    const Relaxation &term;
    TermFormulas formulas;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
