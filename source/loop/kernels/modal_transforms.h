#pragma once

#include "loop/kernels/legendre_line.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Between the modes of P or Q and the nodes, a direction at a time.
  template <unsigned int K, Space space>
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
            line.template evaluate<row_length(space, K, i)>(
                [&](const unsigned int j) { return modes[row_start(space, K, j) + i]; },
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
            unrolled<row_length(space, K, i)>(
                [&](const auto j) { modes[row_start(space, K, j) + i] = line.moment(j, column); });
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
        unrolled<row_length(space, K, 1)>([&](const auto i) { sloped[i][qy] = line.moment(i, y); });
      }

      // Along y, for the modes that the space has.
      unrolled<K + 1>(
          [&](const auto i)
          {
            const auto a = line.fold([&](const unsigned int qy) { return plain[i][qy]; });
            rate[i] = line.moment(0, a);
            if constexpr (row_length(space, K, i) > 1)
            {
              const auto b = line.fold([&](const unsigned int qy) { return sloped[i][qy]; });
              unrolled<row_length(space, K, i) - 1>(
                  [&](const auto j) {
                    rate[row_start(space, K, j + 1) + i] =
                        line.add_slope_moment(line.moment(j + 1, a), j + 1, b);
                  });
            }
          });
    }

  private:
    LegendreLine<K> line;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
