#include "time/dense_output.h"
#include "time/properties.h"

#include <cmath>
#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    using Column = std::vector<double>;

    Column times(const std::vector<Column> &butcher, const Column &column)
    {
      Column result;
      for (const Column &row : butcher)
        result.push_back(std::inner_product(row.begin(), row.end(), column.begin(), 0.));
      return result;
    }

    /// The x of least norm with the products `wanted` with these rows, by Gram and Schmidt. LAPACK
    /// would have OpenBLAS wait for ever under a limit on the memory.
    Column least_solution(std::vector<Column> rows, Column wanted)
    {
      const auto dot = [](const Column &a, const Column &b)
      { return std::inner_product(a.begin(), a.end(), b.begin(), 0.); };
      const auto add = [](const double factor, const Column &from, Column &to)
      {
        for (std::size_t k = 0; k < to.size(); ++k)
          to[k] += factor * from[k];
      };
      Column x(rows[0].size());
      for (std::size_t i = 0; i < rows.size(); ++i)
      {
        const double norm = dot(rows[i], rows[i]);
        if (norm < 1e-20) // it follows from those before it
          continue;
        add(wanted[i] / norm, rows[i], x);
        for (std::size_t later = i + 1; later < rows.size(); ++later)
        {
          const double share = dot(rows[later], rows[i]) / norm;
          add(-share, rows[i], rows[later]);
          wanted[later] -= share * wanted[i];
        }
      }
      return x;
    }

    constexpr DenseOutput::Coefficients factorials = {1, 1, 2, 6, 24, 120};
  } // namespace

  DenseOutput::DenseOutput(const Integrator &integrator, const unsigned int most)
      : of_results(integrator.stages.size()), of_powers(integrator.stages.size())
  {
    // A^k 1, for each stage's input and then the result.
    const std::vector<Column> butcher = butcher_rows(integrator);
    const std::size_t n = integrator.stages.size();
    std::vector<Column> powers = {Column(n + 1, 1.)};
    while (powers.size() <= max_degree)
      powers.push_back(times(butcher, powers.back()));
    for (std::size_t stage = 0; stage < n; ++stage)
      for (unsigned int k = 0; k <= max_degree; ++k)
        of_powers[stage][k] = factorials[k] * powers[k][stage];

    const bool has_order_four = std::abs(factorials[4] * powers[4][n] - 1) < 1e-9;
    degree = std::min(most, !has_order_four ? 2U : n > max_degree ? max_degree : 3U);
    if (degree == 2)
    {
      // The first stage that moves at all gives the slope.
      std::size_t stage = 0;
      while (stage + 1 < n && powers[1][stage + 1] == 0)
        ++stage;
      of_results[stage][1] = 1 / powers[1][stage + 1];
    }
    else
    {
      Column squares = powers[1];
      std::transform(squares.begin(), squares.end(), squares.begin(),
                     [](const double c) { return c * c; });
      powers.resize(degree + 1);
      powers[0] = times(butcher, squares);

      for (unsigned int j = 1; j < degree; ++j)
      {
        Column wanted(degree + 1);
        wanted[j] = 1 / factorials[j];
        wanted[0] = j == 3 ? 1. / 3 : 0;
        const Column weights = least_solution(powers, wanted);
        for (std::size_t stage = 0; stage < n; ++stage)
          of_results[stage][j] = weights[stage + 1];
      }
    }

    // The last coefficient makes the polynomial end at the step's result.
    for (std::size_t stage = 0; stage < n; ++stage)
    {
      Coefficients &own = of_results[stage];
      own[degree] = (stage + 1 == n ? 1 : 0) - std::accumulate(own.begin(), own.end(), 0.);
    }
  }

  DenseOutput::Coefficients DenseOutput::replayed(const std::size_t stage, const double start,
                                                  const double ratio) const
  {
    // `expanded` has the coefficients of (start + ratio theta)^j.
    Coefficients weights = {1}, expanded = {1};
    for (unsigned int j = 1; j <= max_degree; ++j)
    {
      for (unsigned int k = j; k > 0; --k)
        expanded[k] = start * expanded[k] + ratio * expanded[k - 1];
      expanded[0] *= start;
      weights[j] =
          std::inner_product(expanded.begin(), expanded.end(), of_powers[stage].begin(), 0.);
    }
    return weights;
  }
} // namespace rkdleg::internal
