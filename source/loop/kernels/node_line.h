#pragma once

#include "base/pack.h"
#include "base/unrolled.h"
#include "space/basis.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The one-dimensional steps on a line of n Gauss nodes or, with `has_end_nodes`, Gauss-Lobatto
  /// nodes. A line's values are `stride` apart. Mirrored nodes share their sums over the even and
  /// the odd part, which halves the work.
  template <unsigned int n, bool has_end_nodes = false>
  class NodeLine
  {
  public:
    /// At the lower and the upper end of the line.
    using Ends = std::array<Pack, 2>;

    explicit NodeLine(const Basis &basis)
    {
      AssertDimension(basis.n_nodes, n);
      const std::vector<double> &w = basis.weights, &D = basis.differentiation;
      std::array<double, n> at_end;
      for (unsigned int m = 0; m < n; ++m)
        at_end[m] = basis.lagrange(m, 0);
      std::copy(w.begin(), w.end(), weights.begin());
      to_end = Row([&](const unsigned int m) { return at_end[m]; });
      for (unsigned int i = 0; i < n_even; ++i)
      {
        strong[i] = Row([&](const unsigned int m) { return D[i * n + m] / 2; });
        weak[i] = Row([&](const unsigned int m) { return w[m] * D[m * n + i] / (2 * w[i]); });
        lifts[i] = {(at_end[i] + at_end[n - 1 - i]) / (4 * w[i]),
                    (at_end[i] - at_end[n - 1 - i]) / (4 * w[i])};
      }
    }

    template <unsigned int stride>
    RKDLEG_INLINE Ends ends(const Pack *values) const
    {
      if constexpr (has_end_nodes)
        return {values[0], values[std::size_t{n - 1} * stride]};
      Folded f = fold<stride>(values);
      const Pack even = dot(to_end.even, f.even), odd = dot(to_end.odd, f.odd);
      return {even + odd, even - odd};
    }

    /// The derivative on [-1, 1]. With `adds` it is added to the result, and else it takes its
    /// place.
    template <unsigned int stride, bool adds = false>
    RKDLEG_INLINE void slope(const Pack *values, Pack *result) const
    {
      Folded f = fold<stride>(values);
      unfold([&](const unsigned int i) { return dot(strong[i].odd, f.odd); },
             [&](const unsigned int i) { return dot(strong[i].even, f.even); },
             [&](const unsigned int k, const Pack &value)
             { result[k * stride] = adds ? result[k * stride] + value : value; });
    }

    /// Minus the derivative of a flux in the weak form, where `outward` leaves through the ends.
    template <unsigned int stride, bool adds>
    RKDLEG_INLINE void convergence(const Pack *flux, const Ends &outward, Pack *rate) const
    {
      Folded f = fold<stride>(flux);
      const Pack sum = outward[0] + outward[1], difference = outward[0] - outward[1];
      unfold(
          [&](const unsigned int i)
          {
            const Pack inside = dot(weak[i].odd, f.odd);
            return is_lifted_to(i) ? inside - lifts[i][0] * sum : inside;
          },
          [&](const unsigned int i)
          {
            const Pack inside = dot(weak[i].even, f.even);
            return is_lifted_to(i) ? inside - lifts[i][1] * difference : inside;
          },
          [&](const unsigned int k, const Pack &value)
          { rate[k * stride] = adds ? rate[k * stride] + value : value; });
    }

    /// The derivative in the weak form, in which the function has the values `ends` at the ends.
    template <unsigned int stride>
    RKDLEG_INLINE void weak_slope(const Pack *values, const Ends &ends, Pack *result) const
    {
      Folded f = fold<stride>(values);
      const Pack rise = ends[1] - ends[0], sum = ends[0] + ends[1];
      unfold(
          [&](const unsigned int i)
          {
            const Pack inside = dot(weak[i].odd, f.odd);
            return is_lifted_to(i) ? lifts[i][0] * rise - inside : -inside;
          },
          [&](const unsigned int i)
          {
            const Pack inside = -dot(weak[i].even, f.even);
            return is_lifted_to(i) ? inside - lifts[i][1] * sum : inside;
          },
          [&](const unsigned int k, const Pack &value) { result[k * stride] = value; });
    }

    /// Adds to the values what has the integral of `ends`.
    template <unsigned int stride>
    RKDLEG_INLINE void lift(const Ends &ends, Pack *values) const
    {
      if constexpr (has_end_nodes)
      {
        const Pack weight = lifts[0][0] + lifts[0][1];
        values[0] += weight * ends[0];
        values[std::size_t{n - 1} * stride] += weight * ends[1];
        return;
      }
      const Pack sum = ends[0] + ends[1], difference = ends[0] - ends[1];
      unfold([&](const unsigned int i) { return lifts[i][0] * sum; },
             [&](const unsigned int i) { return lifts[i][1] * difference; },
             [&](const unsigned int k, const Pack &value) { values[k * stride] += value; });
    }

    /// Of values at n x n nodes.
    RKDLEG_INLINE Pack mean_of_square(const Pack *values) const
    {
      Pack sum = 0.;
      for (unsigned int qy = 0; qy < n; ++qy)
      {
        Pack row = 0.;
        for (unsigned int qx = 0; qx < n; ++qx)
          row += weights[qx] * values[qy * n + qx];
        sum += weights[qy] * row;
      }
      return sum;
    }

  private:
    static constexpr bool is_lifted_to(const unsigned int node)
    {
      return !has_end_nodes || node == 0;
    }

    static constexpr unsigned int n_even = (n + 1) / 2, n_odd = n / 2;

    struct Folded
    {
      std::array<Pack, n_even> even;
      std::array<Pack, n_odd> odd;
    };

    /// A matrix's row, as it multiplies folded values.
    struct Row : Folded
    {
      Row() = default;

      template <typename Entry>
      explicit Row(const Entry &entry)
      {
        for (unsigned int m = 0; m < n_even; ++m)
          this->even[m] = m < n_odd ? (entry(m) + entry(n - 1 - m)) / 2 : entry(m);
        for (unsigned int m = 0; m < n_odd; ++m)
          this->odd[m] = (entry(m) - entry(n - 1 - m)) / 2;
      }
    };

    template <unsigned int stride>
    RKDLEG_INLINE static Folded fold(const Pack *values)
    {
      Folded f;
#pragma GCC unroll 8
      for (std::size_t m = 0; m < n_odd; ++m)
      {
        const Pack low = values[m * stride], high = values[(n - 1 - m) * stride];
        f.even[m] = low + high;
        f.odd[m] = low - high;
      }
      if constexpr (n_even > n_odd)
        f.even[n_odd] = values[std::size_t{n_odd} * stride];
      return f;
    }

    /// Calls put(node, value) from the result's even and odd parts.
    template <typename Even, typename Odd, typename Put>
    RKDLEG_INLINE static void unfold(const Even &even, const Odd &odd, const Put &put)
    {
#pragma GCC unroll 8
      for (unsigned int i = 0; i < n_odd; ++i)
      {
        const Pack a = even(i), b = odd(i);
        put(i, a + b);
        put(n - 1 - i, a - b);
      }
      if constexpr (n_even > n_odd)
        put(n_odd, even(n_odd));
    }

    template <std::size_t size>
    RKDLEG_INLINE static Pack dot(const std::array<Pack, size> &a, const std::array<Pack, size> &b)
    {
      Pack sum = a[0] * b[0];
#pragma GCC unroll 8
      for (std::size_t m = 1; m < size; ++m)
        sum += a[m] * b[m];
      return sum;
    }

    std::array<Pack, n> weights;
    Row to_end;
    std::array<Row, n_even> strong, weak;

    /// The weights of the sum and of the difference of the ends' fluxes.
    std::array<std::array<Pack, 2>, n_even> lifts;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
