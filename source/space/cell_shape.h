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

  /// The Legendre modes of values at n x n nodes. In a kernel, n is an integral_constant.
  template <typename Number, typename Size>
  struct NodalModes
  {
    /// The coefficient of polynomial k on a line. Mirrored nodes share a product.
    RKDLEG_INLINE Number on_line(const unsigned int k, const Number *values) const
    {
      const auto folded = [&](const unsigned int q)
      { return k % 2 == 0 ? values[q] + values[n - 1 - q] : values[q] - values[n - 1 - q]; };
      Number sum = to_legendre[k * n] * folded(0);
      for (unsigned int q = 1; q < n / 2; ++q)
        sum += to_legendre[k * n + q] * folded(q);
      return n % 2 == 1 && k % 2 == 0 ? sum + to_legendre[k * n + n / 2] * values[n / 2] : sum;
    }

    RKDLEG_INLINE Number mean(const Number *values) const
    {
      std::array<Number, max_nodes> rows = {};
      for (unsigned int y = 0; y < n; ++y)
        rows[y] = on_line(0, values + y * n);
      return on_line(0, rows.data());
    }

    /// The mean square of the highest modes, over the squared mean depth.
    RKDLEG_INLINE Number roughness(const Number *values, const Number &mean_depth) const
    {
      const unsigned int K = n - 1;
      std::array<std::array<Number, max_nodes>, max_nodes> along_x;
      for (unsigned int y = 0; y < n; ++y)
#pragma GCC unroll 10
        for (unsigned int i = 0; i <= K; ++i)
          along_x[i][y] = on_line(i, values + y * n);

      // The squares of the modes whose higher degree is k.
      const auto energy = [&](const unsigned int k)
      {
        Number sum = square(on_line(k, along_x[k].data()));
#pragma GCC unroll 10
        for (unsigned int j = 0; j < k; ++j)
          sum += square(on_line(j, along_x[k].data())) + square(on_line(k, along_x[j].data()));
        return sum;
      };
      return (K > 2 ? std::max(energy(K), energy(K - 1)) : energy(K)) /
             std::max(square(mean_depth), Number(tiny<Number>(1e-200)));
    }

    Size n;
    const double *to_legendre;
  };

  /// What tells whether a cell is troubled.
  template <typename Number>
  struct CellShape
  {
    /// From the depth and the surface at n x n nodes.
    template <typename Size>
    RKDLEG_INLINE CellShape(const Number *h, const Number *surface, const Size n,
                            const double *to_legendre)
        : lowest(h[0]), highest(h[0])
    {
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
      }

      // A lake has a smooth surface, and a sheet on a slope a smooth depth. A bore has neither.
      const NodalModes<Number, Size> modes = {n, to_legendre};
      const Number mean = modes.mean(h);
      roughness = modes.roughness(surface, mean);
      if (any_positive(roughness - quiet_share * roughness_threshold(n - 1)))
        roughness = std::min(roughness, modes.roughness(h, mean));
    }

    /// It is positive unless the cell is a shore cell: partly dry, or nearly so.
    RKDLEG_INLINE Number above_shore(const double dry_depth) const
    {
      return lowest - std::max(Number(dry_depth), 0.1 * highest);
    }

    Number lowest, highest; ///< of the depth, m

    /// That of the surface or of the depth, whichever is less. Where the first is quiet, it may be
    /// either.
    Number roughness;
  };
} // namespace rkdleg::internal
