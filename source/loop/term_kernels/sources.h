#pragma once

#include "base/text.h"
#include "base/units.h"
#include "loop/term_kernels/formulas.h"
#include "loop/term_kernels/term_kernel.h"
#include "physics/shore.h"
#include "terms/sources.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class UserSourcesKernel final : public TermKernel
  {
  public:
    using Owner = UserSources;

    UserSourcesKernel(const UserSources &term, Sweep &sweep, const Element &element)
        : term(term),
          formulas(formulas_of(term),
                   term.tendencies[lambda_hu] || term.tendencies[lambda_hv] || !term.named.empty(),
                   sweep, element)
    {
      if (!term.named.empty() || term.has_case_water)
        sums.resize(term.tendencies.size() * element.n_points);
      for (const std::unique_ptr<Source> &source : term.named)
        if (source->is_fixed())
          has_fixed_sums.resize(sweep.cells.size());
        else
          has_changing_source = true;
      fixed_sums = NodeTable(has_fixed_sums.size(), sums.size());
      for (unsigned int k = 0; k < term.tendencies.size(); ++k)
        is_varying.push_back(term.may_vary(k));
      slopes.resize(term.feedbacks.size());
    }

    void add_to_rate(Batch &batch) override
    {
      formulas.take_state(batch, has_changing_source ||
                                     (!has_fixed_sums.empty() && !has_fixed_sums[batch.index]));
      if (batch.stage->ends_step && batch.stage->whole->finds_formula_rate && !slopes.empty())
        Batch::raise(batch.findings.formula_rate, fastest_feedback(batch));
      if (!sums.empty())
        sum_up_code(batch);

      if (const Pack *const depth = tendency(lambda_h, batch))
        add_water(batch, depth);
      for (const Component component : {lambda_hu, lambda_hv})
        if (const Pack *const wind = tendency(component, batch))
          formulas.accelerate(batch, component, wind);
      for (std::size_t k = 0; k < batch.tracer_sources.size(); ++k)
        batch.tracer_sources[k] = tendency(n_flow_components + k, batch);
    }

  private:
    /// Only the depth can change on dry land.
    static std::vector<TermFormulas::Given> formulas_of(const UserSources &term)
    {
      std::vector<TermFormulas::Given> given;
      given.reserve(term.tendencies.size());
      for (const std::optional<SphereFormula> &formula : term.tendencies)
        given.push_back({formula ? &*formula : nullptr, !given.empty()});
      return given;
    }

    RKDLEG_INLINE static void add_to_part(Pack &sum, const unsigned int part, const Simd &value)
    {
      set_part(sum, part, part_of(sum, part) + value);
    }

    /// That of the k-th unknown, from its formula and from `sums`. It is null if there is none.
    const Pack *tendency(const std::size_t k, Batch &batch)
    {
      const Pack *result = formulas.values(k, batch);
      if (!sums.empty() && (k == lambda_h || !term.named.empty()))
      {
        Pack *const sum = &sums[k * batch.element.n_points];
        if (result != nullptr)
          std::transform(sum, sum + batch.element.n_points, result, sum, std::plus<>());
        result = sum;
      }
      if (is_varying[k])
        batch.watch(k, batch.element.mean(result));
      if (result != nullptr)
        batch.heed_thresholds(k, result, 1.);
      return result;
    }

    /// Gershgorin's bound on the formulas' Jacobian J at the wet nodes, in 1/s. It takes
    /// sqrt(J_ij J_ji) in the place of J_ij, since that does not depend on the variables' units.
    Pack fastest_feedback(Batch &batch)
    {
      const std::size_t n = batch.element.n_points;
      const auto &pairs = term.feedbacks;
      for (std::size_t p = 0; p < pairs.size(); ++p)
      {
        // The depth is its own measure, since it must stay positive.
        const auto [i, j] = pairs[p];
        const double size = j == lambda_h ? 0 : batch.stage->whole->size_of(quantity_of_unknown(j));
        formulas.find_slopes(i, Tracers::variable_of(j), size, batch, slopes[p].data());
      }

      const Pack *const depths = batch.depths(), dry_depth = batch.problem.dry_depth();
      BatchNodes rates;
      Pack fastest = 0.;
      for (std::size_t p = 0; p < pairs.size(); ++p)
      {
        const auto [i, j] = pairs[p];
        const BatchNodes &back =
            slopes[std::find(pairs.begin(), pairs.end(), std::array{j, i}) - pairs.begin()];
        const bool starts_row = p == 0 || pairs[p - 1][0] != i;
        for (std::size_t q = 0; q < n; ++q)
        {
          rates[q] = (starts_row ? Pack(0.) : rates[q]) +
                     (i == j ? back[q] : std::sqrt(slopes[p][q] * back[q]));
          fastest = std::max(fastest, if_less(dry_depth, depths[q], rates[q], Pack(0.)));
        }
      }
      return fastest;
    }

    static void add_water(Batch &batch, const Pack *tendency)
    {
      const Pack *const over_lambda = batch.over_lambda(), scale = batch.scale;
      BatchNodes water;
      for (std::size_t q = 0, n = batch.element.n_points; q < n; ++q)
        water[q] = scale * tendency[q] / over_lambda[q];
      batch.add_source_of_water(water.data());
    }

    /// Sets `sums` to what the sources in C++ and the case give.
    void sum_up_code(Batch &batch)
    {
      if (has_fixed_sums.empty())
        std::fill(sums.begin(), sums.end(), Pack(0.));
      else
      {
        Pack *const fixed = fixed_sums[batch.index];
        if (!has_fixed_sums[batch.index])
        {
          std::fill_n(fixed, sums.size(), Pack(0.));
          add_named(batch, true, fixed);
          has_fixed_sums[batch.index] = true;
        }
        std::copy_n(fixed, sums.size(), sums.begin());
      }
      if (has_changing_source)
        add_named(batch, false, sums.data());
      if (term.has_case_water)
        batch.sweep.cells.panels(batch.index)
            .each_node(batch.tables.geometry, batch.element.n,
                       [&](const unsigned int q, const unsigned int part,
                           const Case::Batch &position, const auto &)
                       {
                         add_to_part(
                             sums[q], part,
                             batch.problem.flow_case->water_source(position, batch.stage->time));
                       });
    }

    /// Adds the fixed sources in C++, or the others, to an array for each unknown.
    void add_named(const Batch &batch, const bool fixed, Pack *result) const
    {
      const Problem &problem = batch.problem;
      const std::size_t n = batch.element.n_points, n_tracers = problem.tracers.size();
      const double time = batch.stage->time;
      const Simd zero = 0.;
      const auto at_node = [&](const unsigned int q, const unsigned int part,
                               const Case::Batch &position, const auto &)
      {
        const auto variable = [&](const std::size_t k)
        { return part_of(formulas.variable(k)[q], part); };
        std::array<Simd, max_tracers> ratios, changes;
        for (std::size_t k = 0; k < n_tracers; ++k)
        {
          ratios[k] = variable(4 + k);
          changes[k] = 0.;
        }
        const Simd h = variable(0), u = fixed ? zero : variable(2), v = fixed ? zero : variable(3);
        const SourcePoint point = {position, time, h, variable(1), u, v, ratios.data()};
        Tendency sum = {zero, zero, zero, changes.data()};
        for (const std::unique_ptr<Source> &source : term.named)
          if (source->is_fixed() == fixed)
            source->add(point, sum);

        // Only the depth can change on dry land.
        const bool skips_land = problem.allows_dry_land() && !fixed;
        Simd total = sum.depth;
        add_to_part(result[q], part, sum.depth);
        const auto add = [&](const std::size_t component, const Simd &value)
        {
          const Simd counted =
              skips_land ? if_less(Simd(problem.dry_depth()), h, value, zero) : value;
          add_to_part(result[component * n + q], part, counted);
          total += counted;
        };
        add(lambda_hu, sum.eastward_wind);
        add(lambda_hv, sum.northward_wind);
        for (std::size_t k = 0; k < n_tracers; ++k)
          add(n_flow_components + k, changes[k]);

        for (unsigned int lane = 0; lane < n_lanes && !all_positive(1. + 0. * total); ++lane)
          if (!std::isfinite(total[lane]) && h[lane] >= 0 &&
              std::isfinite(h[lane] + u[lane] + v[lane]))
          {
            const Position place(
                Vector3({position[0][lane], position[1][lane], position[2][lane]}));
            throw InputError("A source of Sources/Names is not finite at " +
                             place_text(place.longitude, place.latitude) + " at time " +
                             duration_text(time) + ", where the depth is " + rounded_text(h[lane]) +
                             " m. Keep the roots, logarithms and divisors of its add() in range.");
          }
      };
      batch.sweep.cells.panels(batch.index)
          .each_node(batch.tables.geometry, batch.element.n, at_node);
    }

    const UserSources &term;
    TermFormulas formulas;

    /// An array for each unknown. It is empty if there are only formulas.
    std::vector<Pack> sums;

    /// What the fixed sources in C++ give, and the batches for which they have been asked.
    NodeTable fixed_sums;
    std::vector<bool> has_fixed_sums;
    bool has_changing_source = false;

    /// For each unknown, whether its tendency may change during a step.
    std::vector<bool> is_varying;

    /// For each of UserSources::feedbacks, the size of J_ij.
    std::vector<BatchNodes> slopes;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
