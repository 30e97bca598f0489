#include "schemes/processes/source_formula.h"
#include "physics/shore.h"

#include <numeric>

namespace rkdleg::internal
{
  SourceFormula::SourceFormula(const SphereFormula &formula, const Workshop &shop,
                               const bool skips_land)
      : given(formula), shop(shop),
        formula(formula.formula, SphereFormula::n_position_variables, shop.n_points),
        tables(shop.n_batches(), this->formula.n_tables() * shop.n_points),
        on_water(skips_land && shop.problem.has_limiter ? shop.n_points : 0),
        is_checked(given.depends_on_time() || given.depends_on_state() || !on_water.empty()
                       ? 0
                       : shop.n_batches())
  {
  }

  void SourceFormula::tabulate(const unsigned int batch, const Simd *const *position)
  {
    formula.tabulate(position, tables[batch]);
  }

  const Simd *SourceFormula::values(const unsigned int batch, const double time,
                                    const Simd *const *state)
  {
    tables.prefetch_after(batch);
    const Simd *result = formula.evaluate(tables[batch], time, state);
    if (!is_checked.empty() && is_checked[batch])
      return result;
    if (!on_water.empty())
    {
      for (std::size_t q = 0; q < on_water.size(); ++q)
        on_water[q] =
            if_less(Simd(shop.problem.dry_depth), shop.work.depth[q], result[q], Simd(0.));
      result = on_water.data();
    }

    Simd sum = 0.;
    for (std::size_t q = 0, count = shop.n_points; q < count; ++q)
      sum += result[q];
    if (!all_positive(1. + 0. * sum))
      complain(batch, time, state, result);
    else if (!is_checked.empty())
      is_checked[batch] = true;
    return result;
  }

  void SourceFormula::complain(const unsigned int batch, const double time,
                               const Simd *const *state, const Simd *result) const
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
} // namespace rkdleg::internal
