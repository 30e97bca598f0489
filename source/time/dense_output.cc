#include "time/dense_output.h"
#include "time/properties.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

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

      // The conditions are scaled to the size 1, and the solution of least norm is taken.
      dealii::LAPACKFullMatrix<double> inverse(degree + 1, n);
      for (unsigned int k = 0; k <= degree; ++k)
        for (std::size_t stage = 0; stage < n; ++stage)
          inverse(k, stage) = (k == 0 ? 3 : factorials[k]) * powers[k][stage + 1];
      inverse.compute_inverse_svd(1e-11);
      for (unsigned int j = 1; j < degree; ++j)
      {
        dealii::Vector<double> wanted(degree + 1), weights(n);
        wanted[j] = 1;
        wanted[0] = j == 3 ? 1 : 0;
        inverse.vmult(weights, wanted);
        for (std::size_t stage = 0; stage < n; ++stage)
          of_results[stage][j] = weights[stage];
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
