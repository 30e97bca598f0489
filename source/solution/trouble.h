// Which nodal cells the limiter acts on. The scheme, the output and the transfer between levels all
// go by this, for doubles and SIMD batches alike. doc/method.md gives the reasons.
#pragma once

#include "solution/problem.h"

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
      const unsigned int K = n - 1;
      std::array<std::array<Number, max_nodes>, max_nodes> along_x;
      Number mean = 0.;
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
        mean += to_legendre[y] * product(to_legendre, row, n);
        for (unsigned int i = 0; i < n; ++i)
          along_x[i][y] = product(to_legendre + i * n, surface + y * n, n);
      }

      // The squares of the modes whose higher degree is k.
      const auto energy = [&](const unsigned int k)
      {
        Number sum = square(product(to_legendre + k * n, along_x[k].data(), n));
        for (unsigned int j = 0; j < k; ++j)
          sum += square(product(to_legendre + j * n, along_x[k].data(), n)) +
                 square(product(to_legendre + k * n, along_x[j].data(), n));
        return sum;
      };
      roughness = (K > 2 ? std::max(energy(K), energy(K - 1)) : energy(K)) /
                  std::max(square(mean), Number(1e-200));
    }

    /// It is positive unless the cell is a shore cell: partly dry, or nearly so.
    RKDLEG_INLINE Number above_shore(const double dry_depth) const
    {
      return lowest - std::max(Number(dry_depth), 0.1 * highest);
    }

    Number lowest, highest; ///< of the depth, m

    /// The mean square of the surface's highest modes, over the squared mean depth.
    Number roughness;

  private:
    template <typename Size>
    RKDLEG_INLINE static Number product(const double *weights, const Number *values, const Size n)
    {
      Number sum = weights[0] * values[0];
      for (unsigned int k = 1; k < n; ++k)
        sum += weights[k] * values[k];
      return sum;
    }
  };

  /// The depth and the bottom at the nodes of one nodal cell, in m.
  struct NodalDepths
  {
    NodalDepths(const Problem &problem, const double *modes);

    NodalValues h, b;

    /// Whether the limiter acts on the cell.
    bool is_troubled;
  };
} // namespace rkdleg::internal
