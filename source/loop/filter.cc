#include "loop/filter.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// Applies a matrix along x and y to two squares of `size` x `size` numbers. Loops of known
    /// length are several times faster.
    template <std::size_t n = 2>
    void transform_squares(const std::size_t size, const Pack *__restrict matrix,
                           const Pack *__restrict given, Pack *__restrict result)
    {
      if constexpr (n <= RKDLEG_MAX_DEGREE)
        if (size > n)
          return transform_squares<n + 1>(size, matrix, given, result);

      // Each pass leaves its result transposed.
      const auto pass = [&](const Pack *in, Pack *out)
      {
#pragma GCC unroll 1
        for (std::size_t row = 0; row < n; ++row)
          for (std::size_t k = 0; k < n; ++k)
          {
            Pack sum = matrix[k * n] * in[row * n];
            for (std::size_t q = 1; q < n; ++q)
              sum += matrix[k * n + q] * in[row * n + q];
            out[k * n + row] = sum;
          }
      };
      std::array<Pack, n * n> half;
#pragma GCC unroll 1
      for (std::size_t start = 0; start < 2 * n * n; start += n * n)
      {
        pass(given + start, half.data());
        pass(half.data(), result + start);
      }
    }
  } // namespace

  FilterKernel::FilterKernel(const Batch &batch)
  {
    const Basis &basis = batch.element.basis;
    if (!basis.is_collocated())
      return;
    const std::size_t n = basis.n_nodes;
    const Basis::Table legendre = Basis(basis.degree, SpaceKind::Q).values_at(basis.nodes);
    synthesis.assign(legendre.begin(), legendre.end());
    for (std::size_t k = 0; k < n; ++k)
    {
      double norm = 0;
      for (std::size_t q = 0; q < n; ++q)
        norm += basis.weights[q] * square(legendre[q * n + k]);
      for (std::size_t q = 0; q < n; ++q)
        analysis.emplace_back(basis.weights[q] * legendre[q * n + k] / norm);
    }
  }

  const Pack *FilterKernel::to_legendre(const Batch &batch, const Pack *modes, Pack *room) const
  {
    const Pack *const momentum = modes + lambda_hu * batch.element.n_modes;
    if (analysis.empty())
      return momentum;
    transform_squares(batch.element.n, analysis.data(), momentum, room);
    return room;
  }

  void FilterKernel::spare(const Batch &batch, const Pack *modes)
  {
    const std::size_t count = 2 * batch.element.n_modes;
    if (spared.empty())
      spared = NodeTable(batch.sweep.cells.size(), count);
    Momentum room;
    std::copy_n(to_legendre(batch, modes, room.data()), count, spared[batch.index]);
  }

  void FilterKernel::apply(const Batch &batch, Pack *modes) const
  {
    const Element &element = batch.element;
    Momentum room, change;
    if (!batch.problem.filter->find_change(
            to_legendre(batch, modes, room.data()), spared.empty() ? nullptr : spared[batch.index],
            element.mean_of_modes(modes), batch.over_scale(batch.stage->step / 2), change.data()))
      return;

    if (!synthesis.empty())
      transform_squares(element.n, synthesis.data(), change.data(), room.data());
    const Pack *const added = synthesis.empty() ? change.data() : room.data(),
                      trouble = batch.trouble();
    Pack *const momentum = modes + lambda_hu * element.n_modes;
    for (std::size_t m = 0; m < 2 * element.n_modes; ++m)
      momentum[m] += if_less(Pack(0.), trouble, Pack(0.), added[m]);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
