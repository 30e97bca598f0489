#pragma once

#include "loop/term_kernels/formulas.h"
#include "loop/term_kernels/term_kernel.h"
#include "terms/stress.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class StressKernel final : public TermKernel
  {
  public:
    using Owner = Stress;

    StressKernel(const Stress &term, Sweep &sweep, const Element &element)
        : term(term), formulas({given(0), given(1)}, true, sweep, element),
          full_depth(sweep.problem.allows_dry_land() ? term.full_depth : 0)
    {
      for (std::size_t k = 0; k < 2; ++k)
      {
        const std::optional<SphereFormula> &stress = term.components[k];
        is_varying[k] = stress && stress->varies();
        for (const auto &[wind, name] : {std::pair(lambda_hu, "u"), std::pair(lambda_hv, "v")})
          if (stress && stress->formula.uses(name))
            feedbacks.emplace_back(k, wind);
      }
    }

    void add_to_rate(Batch &batch) override
    {
      const std::size_t n = batch.element.n_points;
      const Pack *const depths = batch.depths(), thinnest = full_depth,
                        per_density = 1 / term.density;
      BatchNodes per_stress, acceleration;
      for (std::size_t q = 0; q < n; ++q)
        per_stress[q] = per_density * depths[q] / square(std::max(depths[q], thinnest));

      formulas.take_state(batch);
      if (batch.stage->ends_step && batch.stage->whole->finds_formula_rate && !feedbacks.empty())
        Batch::raise(batch.findings.formula_rate, fastest_feedback(batch, per_stress));
      for (const Component wind : {lambda_hu, lambda_hv})
        if (const Pack *const stress = formulas.values(wind - lambda_hu, batch))
        {
          std::transform(stress, stress + n, per_stress.begin(), acceleration.begin(),
                         std::multiplies<>());
          formulas.accelerate(batch, wind, acceleration.data());
          batch.heed_thresholds(wind, acceleration.data(), 1.);

          // The mean depth stands for the nodes', so that a moving shore is no change of the
          // source.
          if (is_varying[wind - lambda_hu])
            batch.watch(wind, per_density * batch.element.mean(stress) /
                                  (batch.element.mean(depths) + thinnest));
        }
    }

  private:
    TermFormulas::Given given(const std::size_t k) const
    {
      return {term.components[k] ? &*term.components[k] : nullptr, true};
    }

    /// A bound on how fast a stress that depends on the wind changes that, in 1/s.
    Pack fastest_feedback(Batch &batch, const BatchNodes &per_stress)
    {
      const Pack *const depths = batch.depths(), dry_depth = batch.problem.dry_depth();
      std::array<Pack, 2> rates = {0., 0.};
      BatchNodes slopes;
      for (const auto &[k, wind] : feedbacks)
      {
        formulas.find_slopes(k, Tracers::variable_of(wind),
                             batch.stage->whole->size_of(wind_quantity), batch, slopes.data());
        Pack most = 0.;
        for (std::size_t q = 0; q < batch.element.n_points; ++q)
          most = std::max(most, if_less(dry_depth, depths[q], slopes[q] * per_stress[q], Pack(0.)));
        rates[k] += most;
      }
      return std::max(rates[0], rates[1]);
    }

    const Stress &term;
    TermFormulas formulas;
    const double full_depth;
    std::array<bool, 2> is_varying = {};

    /// Each stress with each wind that it uses.
    std::vector<std::pair<std::size_t, Component>> feedbacks;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
