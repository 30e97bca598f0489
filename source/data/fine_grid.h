// libsharp gives a sum of harmonics on whole rings only. This takes it from there to any point.
#pragma once

#include "data/harmonics.h"

#include <rkdleg/geometry/position.h>

#include <numeric>

namespace rkdleg::internal
{
  /// An even grid that is much finer than the harmonics on it. Between its points, a value is that
  /// of the polynomial through the nearest `width` by `width`.
  ///
  /// A meridian goes on over the pole as the opposite one, where east and north are reversed. So
  /// continued, a function and a wind's components are smooth, and the poles need no special care.
  template <typename Number, unsigned int width>
  class FineGrid
  {
  public:
    static constexpr unsigned int n_around = width;

    /// With a margin on all sides.
    using Values = std::vector<Number>;
    using Line = std::array<Number, width>;

    /// Where a point lies: the first of the values around it, and how far it is from their middle
    /// towards the east and the south, in steps of the grid.
    struct Place
    {
      std::uint32_t first;
      Number x, y;
    };

    /// It has at least this many points on the equator.
    explicit FineGrid(const unsigned int least_length)
        : n_rows((least_length + 15) / 16 * 8), stride(2 * n_rows + width)
    {
    }

    Rings rings() const
    {
      Rings all = {2 * n_rows, std::vector<double>(n_rows)};
      for (unsigned int j = 0; j < n_rows; ++j)
        all.colatitudes[j] = (j + 0.5) * pi / n_rows;
      return all;
    }

    /// Those of one Values.
    double bytes() const { return sizeof(Number) * static_cast<double>(stride) * (n_rows + width); }

    /// From values on rings(). The sign beyond the poles is -1 for a component of a wind.
    Values with_margins(const double *on_rings, const double sign_beyond_poles) const
    {
      const int n = n_rows, half = width / 2;
      Values values(std::size_t{stride} * (n_rows + width));
      Number *next = values.data();
      for (int row = -half; row < n + half; ++row)
      {
        const bool is_beyond = row < 0 || row >= n;
        const std::size_t j = row < 0 ? -1 - row : row >= n ? 2 * n - 1 - row : row;
        const double *const ring = on_rings + j * 2 * n, sign = is_beyond ? sign_beyond_poles : 1;
        for (int i = (is_beyond ? n : 2 * n) + 1 - half, left = stride; left > 0; i = 0)
          for (const int end = std::min(2 * n, i + left); i < end; ++i, --left)
            *next++ = static_cast<Number>(sign * ring[i]);
      }
      return values;
    }

    Place place_of(const Position &position) const
    {
      const double per_radian = n_rows / pi,
                   x = (position.longitude + (position.longitude < 0 ? 2 * pi : 0)) * per_radian,
                   y = (pi / 2 - position.latitude) * per_radian + 0.5;
      const auto i = static_cast<std::uint32_t>(x), j = static_cast<std::uint32_t>(y);
      return {j * stride + i, static_cast<Number>(x - i - 0.5), static_cast<Number>(y - j - 0.5)};
    }

    /// The weights of the values around a place, along x or along y. A SIMD type gives those of
    /// several places.
    template <typename Offset>
    RKDLEG_INLINE static std::array<Offset, width> weights_at(const Offset &offset)
    {
      // Each is the product over all the other points, from those before it and those after it.
      static constexpr Line over_divisors = lagrange_factors();
      std::array<Offset, width> weights;
      Offset before = 1., after = 1.;
      for (unsigned int i = 0; i < width; ++i)
      {
        weights[i] = before * Offset(over_divisors[i]);
        before *= offset - Offset(i - (width - 1) / 2.);
      }
      for (unsigned int i = width; i-- > 0;)
      {
        weights[i] *= after;
        after *= offset - Offset(i - (width - 1) / 2.);
      }
      return weights;
    }

    /// The `width` columns from the value `first` on, each summed with the weights along_y(row).
    template <typename Weights, typename Sum>
    RKDLEG_INLINE void sum_columns(const Values &field, const std::uint32_t first,
                                   const Weights &along_y, Sum *const sums) const
    {
      Line line = {};
      const Number *row = field.data() + first;
      for (unsigned int j = 0; j < width; ++j, row += stride)
      {
        const Number weight = static_cast<Number>(along_y(j));
#pragma GCC unroll 1 // so that it is vectorised
        for (unsigned int i = 0; i < width; ++i)
          line[i] += weight * row[i];
      }
      std::copy(line.begin(), line.end(), sums);
    }

    /// Of several fields at one place.
    template <std::size_t count>
    std::array<Number, count> at(const std::array<Values, count> &fields, const Place &place) const
    {
      const Line along_x = weights_at(place.x), along_y = weights_at(place.y);
      std::array<Number, count> result = {};
      for (std::size_t k = 0; k < count; ++k)
      {
        Line sums;
        sum_columns(
            fields[k], place.first, [&](const unsigned int j) { return along_y[j]; }, sums.data());
        result[k] = std::inner_product(sums.begin(), sums.end(), along_x.begin(), Number(0));
      }
      return result;
    }

  private:
    /// 1 over the product of each point's distances from the others.
    static constexpr Line lagrange_factors()
    {
      Line factors = {};
      for (unsigned int i = 0; i < width; ++i)
      {
        double divisor = 1;
        for (unsigned int j = 0; j < width; ++j)
          divisor *= j == i ? 1 : 1. * i - j;
        factors[i] = static_cast<Number>(1 / divisor);
      }
      return factors;
    }

    unsigned int n_rows, stride;
  };
} // namespace rkdleg::internal
