#include "data/latlon_data.h"
#include "data/cubic.h"

#include <algorithm>
#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    /// Rising angles around a circle, and how values there give a value anywhere.
    class Circle
    {
    public:
      Circle(const std::vector<double> &angles, const bool fourth_order, const bool is_meridian)
          : n(angles.size()), spacing(2 * pi / static_cast<double>(n)), fourth_order(fourth_order),
            is_meridian(is_meridian)
      {
        for (int turn = -2; turn <= 2; ++turn)
          for (const double angle : angles)
            unrolled.push_back(angle + 2 * pi * turn);
        for (std::size_t k = 0; k < n; ++k)
          is_even &= std::abs(unrolled[k + 1] - unrolled[k] - spacing) < 0.1 * spacing;
        unrolled.resize(unrolled.size() + n_lanes, unrolled.back()); // a last batch may read on
      }

      /// Whether the points are too far apart for a Gaussian of this width.
      bool interpolates(const double width) const { return width < spacing; }

      /// The cubic at x, and the indices of its points.
      std::pair<FlooredCubic, std::array<std::size_t, 4>> cubic_at(const double x,
                                                                   const double floor) const
      {
        const std::size_t k = first_above(x) - 2;
        return {{{unrolled[k], unrolled[k + 1], unrolled[k + 2], unrolled[k + 3]}, x, floor},
                {k % n, (k + 1) % n, (k + 2) % n, (k + 3) % n}};
      }

      /// Calls add(index, weight) for weights that add up to 1. `width` is that of the Gaussian.
      template <typename Add>
      void blend(const double x, const double width, const Add &add) const
      {
        const double reach = interpolates(width) ? 0 : (fourth_order ? 6 : 4) * width;
        const std::size_t begin = first_above(x - reach) - 2, end = first_above(x + reach) + 2;
        weights.assign(end - begin, 0.);
        const auto interpolate = [&](const double at, const double weight)
        {
          const std::size_t k = first_above(at) - 2;
          const auto cubic =
              cubic_weights({unrolled[k], unrolled[k + 1], unrolled[k + 2], unrolled[k + 3]}, at);
          for (unsigned int i = 0; i < 4; ++i)
            weights[k + i - begin] += weight * cubic[i];
        };
        const auto kernel = [&](const double distance)
        {
          const double exponent = square(distance / width) / 2;
          if (fourth_order)
            return (1.5 - exponent) * std::exp(-exponent);
          // The root of the parallel's length makes this diffusion on the sphere, which keeps the
          // mean.
          const double length = is_meridian ? std::hypot(std::cos(x + distance), width / 2) : 1;
          return std::sqrt(length) * std::exp(-exponent);
        };

        // A sum over uneven points, as over a pole of a Gaussian grid, would be of first order.
        if (reach == 0)
          interpolate(x, 1);
        else if (is_even && !fourth_order && !is_meridian)
          gaussian_weights(x, width, begin);
        else if (is_even)
          for (std::size_t k = begin; k < end; ++k)
            weights[k - begin] = kernel(unrolled[k] - x) * (unrolled[k + 1] - unrolled[k - 1]);
        else
          for (long count = std::lround(2 * reach / spacing) - 1, k = -count; k <= count; ++k)
            interpolate(x + static_cast<double>(k) * spacing / 2,
                        kernel(static_cast<double>(k) * spacing / 2));

        const double scale = 1 / std::accumulate(weights.begin(), weights.end(), 0.);
        for (std::size_t k = 0, index = begin % n; k < weights.size();
             ++k, index = index + 1 < n ? index + 1 : 0)
          add(index, scale * weights[k]);
      }

    private:
      /// Sets `weights` from the point `begin` on. A fine relief spends most of its time here.
      void gaussian_weights(const double x, const double width, const std::size_t begin) const
      {
        for (std::size_t first = 0; first < weights.size(); first += n_lanes)
        {
          const double *const angle = &unrolled[begin + first];
          Simd before, own, after;
          before.load(angle - 1);
          own.load(angle);
          after.load(angle + 1);
          const Simd weight = vector_exp(-0.5 * square((own - x) / width)) * (after - before);
          for (std::size_t lane = 0; lane < n_lanes && first + lane < weights.size(); ++lane)
            weights[first + lane] = weight[lane];
        }
      }

      std::size_t first_above(const double x) const
      {
        return std::upper_bound(unrolled.begin(), unrolled.end(), x) - unrolled.begin();
      }

      std::size_t n;
      double spacing;
      bool fourth_order, is_meridian, is_even = true;
      std::vector<double> unrolled;
      mutable std::vector<double> weights;
    };

    /// A row of the data, on the near or the far side of the great circle through both poles.
    struct Row
    {
      std::size_t index;
      bool is_far;
    };
  } // namespace

  double LatLonData::area_mean() const
  {
    const std::size_t n = longitudes.size(), m = latitudes.size();
    const auto edge = [&](const std::size_t j) {
      return j == 0 ? -1 : j == m ? 1 : std::sin((latitudes[j - 1] + latitudes[j]) / 2);
    };
    std::vector<double> spans(n);
    for (std::size_t i = 0; i < n; ++i)
      spans[i] = longitudes[(i + 1) % n] - longitudes[(i + n - 1) % n] +
                 (i == 0 || i + 1 == n ? 2 * pi : 0);
    double sum = 0;
    for (std::size_t j = 0; j < m; ++j)
    {
      const double height = edge(j + 1) - edge(j);
      for (std::size_t i = 0; i < n; ++i)
        sum += spans[i] * values[j * n + i] * height;
    }
    return sum / (8 * pi);
  }

  LatLonFunction::LatLonFunction(const LatLonData &data, const Kind kind, const double resolution,
                                 const std::optional<double> floor)
      : sign_beyond_pole(kind == Kind::wind ? -1 : 1), floor(floor)
  {
    const std::size_t n = data.longitudes.size(), m = data.latitudes.size();
    // Orography is smoothed more, or the cells' polynomials would overshoot its peaks.
    const double width = std::min(0.6 * resolution, 0.2) * (kind == Kind::orography ? 2 : 1);
    const double spacing = std::min(2 * pi / static_cast<double>(n), pi / static_cast<double>(m));
    n_rows = std::lround(pi / std::max(std::min(width, 0.6 * resolution) / 1.5,
                                       std::clamp(degree / 2, spacing / 4, spacing)));
    n_rows = std::max(n_rows, 16L);

    // Files disagree on what a wind at the pole means, so it is interpolated from its neighbours.
    std::vector<double> angles;
    std::vector<Row> rows;
    for (std::size_t k = 0; k < 2 * m; ++k)
    {
      const Row row = {k < m ? k : 2 * m - 1 - k, k >= m};
      const double latitude = data.latitudes[row.index];
      if (pi / 2 - std::abs(latitude) < 0.05 * spacing && (row.is_far || kind == Kind::wind))
        continue;
      angles.push_back(row.is_far ? pi - latitude : latitude);
      rows.push_back(row);
    }

    const Circle meridian(angles, kind != Kind::orography, true),
        parallel(data.longitudes, kind != Kind::orography, false);
    const double step = pi / static_cast<double>(n_rows);
    values = GridValues(2 * n_rows * n_rows);
    for (long j = 0; j < n_rows; ++j)
    {
      const double latitude = (static_cast<double>(j) + 0.5) * step - pi / 2;
      // Averaging around a large part of a small circle would flatten slopes at the pole.
      const double arc = std::min(width / std::cos(latitude), std::max(width, 0.1));

      // A row of the data, or a sum of rows, at the i-th longitude of the result.
      const auto along = [&](const auto &row, const long i, const bool is_far, const double lowest)
      {
        const double longitude = static_cast<double>(i) * step - (is_far ? pi : 0);
        if (floor && parallel.interpolates(arc))
        {
          const auto cubic = parallel.cubic_at(longitude, lowest);
          return cubic.first([&](const unsigned int a) { return row(cubic.second[a]); });
        }
        double value = 0;
        parallel.blend(longitude, arc,
                       [&](const std::size_t k, const double weight) { value += weight * row(k); });
        return is_far ? sign_beyond_pole * value : value;
      };

      if (floor && meridian.interpolates(width))
      {
        const auto cubic = meridian.cubic_at(latitude, *floor);
        for (long i = 0; i < 2 * n_rows; ++i)
        {
          const auto on_row = [&](const unsigned int b)
          {
            const Row &row = rows[cubic.second[b]];
            return along([&](const std::size_t k) { return data.values[row.index * n + k]; }, i,
                         row.is_far, *floor);
          };
          values.set(2 * n_rows * j + i, cubic.first(on_row));
        }
        continue;
      }

      // Over the near and the far rows.
      std::array<std::vector<double>, 2> sums;
      std::array<double, 2> shares = {};
      meridian.blend(latitude, width,
                     [&](const std::size_t k, const double weight)
                     {
                       const unsigned int far = rows[k].is_far ? 1 : 0;
                       std::vector<double> &sum = sums[far];
                       sum.resize(n);
                       shares[far] += weight;
                       for (std::size_t i = 0; i < n; ++i)
                         sum[i] += weight * data.values[rows[k].index * n + i];
                     });
      for (long i = 0; i < 2 * n_rows; ++i)
      {
        double value = 0;
        for (const unsigned int far : {0, 1})
          if (!sums[far].empty())
            value += along([&](const std::size_t k) { return sums[far][k]; }, i, far == 1,
                           shares[far] * floor.value_or(0));
        values.set(2 * n_rows * j + i, value);
      }
    }
  }

  double LatLonFunction::operator()(const Position &position) const
  {
    const double per_radian = static_cast<double>(n_rows) / pi;
    const double x = (position.longitude + 4 * pi) * per_radian,
                 y = (position.latitude + pi / 2) * per_radian - 0.5;
    const long left = std::lround(std::floor(x)) - 1, bottom = std::lround(std::floor(y)) - 1;
    std::array<std::array<double, 4>, 4> around = {};
    for (long b = 0; b < 4; ++b)
    {
      const long j = bottom + b, row = j < 0 ? -1 - j : j >= n_rows ? 2 * n_rows - 1 - j : j;
      const long first = left + (row != j ? n_rows : 0);
      for (long a = 0; a < 4; ++a)
        around[b][a] = (row != j ? sign_beyond_pole : 1) *
                       values[2 * n_rows * row + (first + a) % (2 * n_rows)];
    }

    constexpr std::array<double, 4> points = {-1, 0, 1, 2};
    if (floor)
    {
      const FlooredCubic along(points, x - std::floor(x), *floor),
          across(points, y - std::floor(y), *floor);
      return across([&](const unsigned int b)
                    { return along([&](const unsigned int a) { return around[b][a]; }); });
    }
    const auto along = cubic_weights(points, x - std::floor(x)),
               across = cubic_weights(points, y - std::floor(y));
    double sum = 0;
    for (unsigned int b = 0; b < 4; ++b)
      for (unsigned int a = 0; a < 4; ++a)
        sum += across[b] * along[a] * around[b][a];
    return sum;
  }
} // namespace rkdleg::internal
