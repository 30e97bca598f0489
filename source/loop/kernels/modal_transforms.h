#pragma once

#include "base/pack.h"
#include "base/unrolled.h"
#include "space/basis.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The one-dimensional steps of sum factorisation, between the first n Legendre modes and the
  /// K + 2 nodes. Mirrored nodes share their sums over even and odd modes, which halves the work.
  template <unsigned int K>
  class LegendreLine
  {
  public:
    static constexpr unsigned int n_nodes = K + 2;

    /// A function's even and odd parts, at the upper half of the nodes from the end inwards.
    struct Folded
    {
      std::array<Pack, (n_nodes + 1) / 2> even;
      std::array<Pack, n_nodes / 2> odd;
    };

    explicit LegendreLine(const Basis &basis)
    {
      for (unsigned int k = 0; k <= K; ++k)
        for (unsigned int p = 0; p < (n_nodes + 1) / 2; ++p)
        {
          const unsigned int q = n_nodes - 1 - p;
          const double weight = (2 * k + 1) * basis.weights[q];
          values[k][p] = basis.values[q * (K + 1) + k];
          value_weights[k][p] = weight * basis.values[q * (K + 1) + k];
          slope_weights[k][p] = weight * basis.slopes[q * (K + 1) + k] / 2;
        }
    }

    /// Calls put(node, value) with the sum over mode(k), for each node or for the two ends.
    template <unsigned int n, bool ends_only = false, typename Mode, typename Put>
    RKDLEG_INLINE void evaluate(const Mode &mode, const Put &put) const
    {
      std::array<Pack, n> m;
#pragma GCC unroll 16
      for (unsigned int k = 0; k < n; ++k)
        m[k] = mode(k);
#pragma GCC unroll 16
      for (unsigned int p = 0; p < (ends_only ? 1 : (n_nodes + 1) / 2); ++p)
      {
        Pack even = m[0];
#pragma GCC unroll 16
        for (unsigned int k = 2; k < n; k += 2)
          even += p == 0 ? m[k] : values[k][p] * m[k];
        if constexpr (n > 1)
          if (p < n_nodes / 2)
          {
            Pack odd = p == 0 ? m[1] : values[1][p] * m[1];
#pragma GCC unroll 16
            for (unsigned int k = 3; k < n; k += 2)
              odd += p == 0 ? m[k] : values[k][p] * m[k];
            put(p, even - odd);
            put(n_nodes - 1 - p, even + odd);
            continue;
          }
        put(p, even);
        put(n_nodes - 1 - p, even);
      }
    }

    template <typename Value>
    RKDLEG_INLINE static Folded fold(const Value &value)
    {
      Folded f;
#pragma GCC unroll 16
      for (unsigned int p = 0; p < n_nodes / 2; ++p)
      {
        const Pack low = value(p), high = value(n_nodes - 1 - p);
        f.even[p] = high + low;
        f.odd[p] = high - low;
      }
      if constexpr (n_nodes % 2 == 1)
        f.even[n_nodes / 2] = value(n_nodes / 2);
      return f;
    }

    /// Mode k of f: the mean of f P_k over that of P_k^2.
    RKDLEG_INLINE Pack moment(const unsigned int k, const Folded &f) const
    {
      Pack sum = value_weights[k][0] * (k % 2 == 0 ? f.even[0] : f.odd[0]);
      const unsigned int n = (n_nodes + 1 - k % 2) / 2;
#pragma GCC unroll 16
      for (unsigned int p = 1; p < n; ++p)
        sum += value_weights[k][p] * (k % 2 == 0 ? f.even[p] : f.odd[p]);
      return sum;
    }

    /// Adds the same with P_k' in the place of P_k, on [-1, 1].
    RKDLEG_INLINE Pack add_slope_moment(Pack sum, const unsigned int k, const Folded &f) const
    {
      const unsigned int n = k == 0 ? 0 : (n_nodes + k % 2) / 2;
#pragma GCC unroll 16
      for (unsigned int p = 0; p < n; ++p)
        sum += slope_weights[k][p] * (k % 2 == 1 ? f.even[p] : f.odd[p]);
      return sum;
    }

  private:
    using Table = std::array<std::array<Pack, (n_nodes + 1) / 2>, K + 1>;
    Table values, value_weights, slope_weights;
  };

  /// Between the modes of P or Q and the nodes, a direction at a time.
  template <unsigned int K, SpaceKind kind>
  class ModalTransforms
  {
  public:
    static constexpr unsigned int n_nodes = K + 2;

    explicit ModalTransforms(const Basis &basis) : line(basis) {}

    /// From modes to nodes: along y, and then along x.
    template <bool sides_only = false>
    RKDLEG_INLINE void evaluate(const Pack *modes, Pack *nodal) const
    {
      std::array<std::array<Pack, K + 1>, n_nodes> rows;
      unrolled<K + 1>(
          [&](const auto i)
          {
            line.template evaluate<row_length(kind, K, i)>(
                [&](const unsigned int j) { return modes[row_start(kind, K, j) + i]; },
                [&](const unsigned int qy, const Pack &value) { rows[qy][i] = value; });
          });
      unrolled<n_nodes>(
          [&](const auto qy)
          {
            constexpr bool ends_only = sides_only && qy > 0 && qy < n_nodes - 1;
            line.template evaluate<K + 1, ends_only>([&](const unsigned int i)
                                                     { return rows[qy][i]; },
                                                     [&](const unsigned int qx, const Pack &value)
                                                     { nodal[qy * n_nodes + qx] = value; });
          });
    }

    /// The L2 projection of values at the nodes.
    RKDLEG_INLINE void project(const Pack *nodal, Pack *modes) const
    {
      std::array<std::array<Pack, n_nodes>, K + 1> columns;
      for (unsigned int qy = 0; qy < n_nodes; ++qy)
      {
        const auto row = line.fold([&](const unsigned int qx) { return nodal[qy * n_nodes + qx]; });
        unrolled<K + 1>([&](const auto i) { columns[i][qy] = line.moment(i, row); });
      }
      unrolled<K + 1>(
          [&](const auto i)
          {
            const auto column = line.fold([&](const unsigned int qy) { return columns[i][qy]; });
            unrolled<row_length(kind, K, i)>(
                [&](const auto j) { modes[row_start(kind, K, j) + i] = line.moment(j, column); });
          });
    }

    /// The weak form over the mass matrix, times half the cell's width. The fluxes are functions of
    /// the node, and the source has that factor already. before_row() may prefetch.
    template <typename FluxX, typename FluxY, typename BeforeRow>
    RKDLEG_INLINE void weak_form(const FluxX &flux_x, const FluxY &flux_y, const Pack *source,
                                 Pack *rate, const BeforeRow &before_row) const
    {
      // Along x. `plain` is still to be tested with the polynomials in y, and `sloped` with their
      // derivatives.
      std::array<std::array<Pack, n_nodes>, K + 1> plain, sloped;
      for (unsigned int qy = 0; qy < n_nodes; ++qy)
      {
        before_row(qy);
        const auto x = line.fold([&](const unsigned int qx) { return flux_x(qy * n_nodes + qx); });
        const auto s = line.fold([&](const unsigned int qx) { return source[qy * n_nodes + qx]; });
        unrolled<K + 1>([&](const auto i)
                        { plain[i][qy] = line.add_slope_moment(line.moment(i, s), i, x); });
        const auto y = line.fold([&](const unsigned int qx) { return flux_y(qy * n_nodes + qx); });
        unrolled<row_length(kind, K, 1)>([&](const auto i) { sloped[i][qy] = line.moment(i, y); });
      }

      // Along y, for the modes that the space has.
      unrolled<K + 1>(
          [&](const auto i)
          {
            const auto a = line.fold([&](const unsigned int qy) { return plain[i][qy]; });
            rate[i] = line.moment(0, a);
            if constexpr (row_length(kind, K, i) > 1)
            {
              const auto b = line.fold([&](const unsigned int qy) { return sloped[i][qy]; });
              unrolled<row_length(kind, K, i) - 1>(
                  [&](const auto j) {
                    rate[row_start(kind, K, j + 1) + i] =
                        line.add_slope_moment(line.moment(j + 1, a), j + 1, b);
                  });
            }
          });
    }

  private:
    LegendreLine<K> line;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
