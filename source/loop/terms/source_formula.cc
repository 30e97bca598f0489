#include "loop/terms/source_formula.h"
#include "physics/shore.h"

#include <numeric>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  SourceFormula::SourceFormula(const SphereFormula &formula, const Workshop &shop,
                               const bool skips_land)
      : given(formula), shop(shop),
        formula(formula.formula, SphereFormula::n_position_variables, n_parts * shop.n_points),
        tables(shop.n_batches(), this->formula.n_tables() * n_parts * shop.n_points),
        on_water(skips_land && shop.problem.has_limiter ? shop.n_points : 0),
        is_checked(given.depends_on_time() || given.depends_on_state() || !on_water.empty()
                       ? 0
                       : shop.n_batches())
  {
    if (!is_single<Pack>)
      return;
    rounded.resize(shop.n_points);
    for (const std::string &name : shop.problem.tracers.state_names())
      wide_starts.push_back(
          wide_state.emplace_back(given.formula.uses(name) ? n_parts * shop.n_points : 0).data());
  }

  void SourceFormula::tabulate(const unsigned int batch, const Simd *const *position)
  {
    formula.tabulate(position, tables[batch]);
  }

  const Pack *SourceFormula::evaluate(const unsigned int batch, const double time,
                                      const Pack *const *state)
  {
#ifdef RKDLEG_SINGLE
    for (std::size_t k = 0; k < wide_state.size(); ++k)
      for (std::size_t q = 0; q < wide_state[k].size() / n_parts; ++q)
        for (unsigned int part = 0; part < n_parts; ++part)
          wide_state[k][q * n_parts + part] = part_of(state[k][q], part);
    const Simd *const result = formula.evaluate(tables[batch], time, wide_starts.data());
    for (std::size_t q = 0; q < rounded.size(); ++q)
      for (unsigned int part = 0; part < n_parts; ++part)
        set_part(rounded[q], part, result[q * n_parts + part]);
    return rounded.data();
#else
    return formula.evaluate(tables[batch], time, state);
#endif
  }

  const Pack *SourceFormula::values(const unsigned int batch, const double time,
                                    const Pack *const *state)
  {
    tables.prefetch_after(batch);
    const Pack *result = evaluate(batch, time, state);
    if (!is_checked.empty() && is_checked[batch])
      return result;
    if (!on_water.empty())
    {
      for (std::size_t q = 0; q < on_water.size(); ++q)
        on_water[q] =
            if_less(Pack(shop.problem.dry_depth), shop.work.depth[q], result[q], Pack(0.));
      result = on_water.data();
    }

    Pack sum = 0.;
    for (std::size_t q = 0, count = shop.n_points; q < count; ++q)
      sum += result[q];
    if (!all_positive(1. + 0. * sum))
      complain(batch, time, state, result);
    else if (!is_checked.empty())
      is_checked[batch] = true;
    return result;
  }

  void SourceFormula::complain(const unsigned int batch, const double time,
                               const Pack *const *state, const Pack *result) const
  {
    const std::vector<std::string> names = shop.problem.tracers.state_names();
    shop.each_position(batch,
                       [&](const unsigned int lane, const unsigned int q, const Position &position)
                       {
                         if (std::isfinite(result[q][lane]))
                           return;
                         std::vector<double> values(names.size());
                         for (std::size_t k = 0; k < values.size(); ++k)
                           if (given.formula.uses(names[k]))
                             values[k] = state[k][q][lane];

                         // A run that has blown up by itself has its own message.
                         if (std::isfinite(std::accumulate(values.begin(), values.end(), 0.)) &&
                             values[0] >= 0)
                           given.finite_value(position, time, values);
                       });
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
