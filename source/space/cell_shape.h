// Which nodal cells the limiter acts on. The scheme, the output and the transfer between levels all
// go by this, for doubles and SIMD batches alike. doc/method/nodal.md gives the reasons.
#pragma once

#include "base/pack.h"
#include "space/basis.h"

#include <rkdleg/physics/state.h>

namespace rkdleg::internal
{
  /// The roughness at which the subcells get their full share. At degree 1 the highest mode is a
  /// mere slope, which smooth flows have too.
  constexpr double roughness_threshold(const unsigned int degree)
  {
    return degree == 1 ? 2e-2 : 3e-4;
  }

  /// The share of that threshold below which the limiter does nothing.
  constexpr double quiet_share = 0.25;

  /// What tells whether a cell is troubled.
  template <typename Number>
  struct CellShape
  {
    /// From the depth and the surface at n x n nodes. In a kernel, n is an integral_constant.
    template <typename Size>
    RKDLEG_INLINE CellShape(const Number *h, const Number *surface, const Size n,
                            const double *to_legendre)
        : lowest(h[0]), highest(h[0])
    {
      // The coefficient of Legendre polynomial k on a line. Mirrored nodes share a product.
      const unsigned int K = n - 1;
      const auto mode = [&](const unsigned int k, const Number *values)
      {
        const auto folded = [&](const unsigned int q)
        { return k % 2 == 0 ? values[q] + values[K - q] : values[q] - values[K - q]; };
        Number sum = to_legendre[k * n] * folded(0);
        for (unsigned int q = 1; q < n / 2; ++q)
          sum += to_legendre[k * n + q] * folded(q);
        return n % 2 == 1 && k % 2 == 0 ? sum + to_legendre[k * n + n / 2] * values[n / 2] : sum;
      };

      std::array<std::array<Number, max_nodes>, max_nodes> along_x;
      std::array<Number, max_nodes> row_means = {};
      for (unsigned int y = 0; y < n; ++y)
      {
        const Number *const row = h + y * n;
        Number low = row[0], high = row[0];
        for (unsigned int x = 1; x < n; ++x)
        {
          low = std::min(low, row[x]);
          high = std::max(high, row[x]);
        }
        lowest = std::min(lowest, low);
        highest = std::max(highest, high);
        row_means[y] = mode(0, row);
#pragma GCC unroll 10
        for (unsigned int i = 0; i <= K; ++i)
          along_x[i][y] = mode(i, surface + y * n);
      }
      const Number mean = mode(0, row_means.data());

      // The squares of the modes whose higher degree is k.
      const auto energy = [&](const unsigned int k)
      {
        Number sum = square(mode(k, along_x[k].data()));
#pragma GCC unroll 10
        for (unsigned int j = 0; j < k; ++j)
          sum += square(mode(j, along_x[k].data())) + square(mode(k, along_x[j].data()));
        return sum;
      };
      roughness = (K > 2 ? std::max(energy(K), energy(K - 1)) : energy(K)) /
                  std::max(square(mean), Number(tiny<Number>(1e-200)));
    }

    /// It is positive unless the cell is a shore cell: partly dry, or nearly so.
    RKDLEG_INLINE Number above_shore(const double dry_depth) const
    {
      return lowest - std::max(Number(dry_depth), 0.1 * highest);
    }

    Number lowest, highest; ///< of the depth, m

    /// The mean square of the surface's highest modes, over the squared mean depth.
    Number roughness;
  };
} // namespace rkdleg::internal
