#include "data/field_slice.h"

#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    /// A second difference, kept within three times that of the next point. Smooth data passes
    /// unchanged but near an inflection, and beside a jump nothing is left.
    double limited_curvature(const double own, const double next)
    {
      return std::min(std::max(own, std::min(0., 3 * next)), std::max(0., 3 * next));
    }
  } // namespace

  /// The part of an axis between two of its points, with one more point on each side.
  struct FieldInterval
  {
    /// The weights of a cubic at a place: of the step, and of the two second differences.
    struct Weights
    {
      double step, before, after;
    };

    Weights weights_at(const double angle) const
    {
      const double bubble = (angle - x[1]) * (angle - x[2]) * over_span;
      return {(angle - x[1]) * over_gap, bubble * (x[3] - angle), bubble * (angle - x[0])};
    }

    /// The divided second differences about the two inner points. Both are 0 at an axis's end.
    std::array<double, 2> curvatures(const std::array<double, 4> &f) const
    {
      const double step = f[2] - f[1], before = factors[1] * step - factors[0] * (f[1] - f[0]),
                   after = factors[3] * (f[3] - f[2]) - factors[2] * step;
      return {limited_curvature(before, after), limited_curvature(after, before)};
    }

    double cubic(const std::array<double, 4> &f, const Weights &weights) const
    {
      const auto [before, after] = curvatures(f);
      return f[1] + weights.step * (f[2] - f[1]) + weights.before * before + weights.after * after;
    }

    std::array<std::size_t, 4> indices;
    std::array<double, 4> x, factors;
    double over_gap, over_span;
  };

  class FieldAxis
  {
  public:
    FieldAxis(const std::vector<double> &angles, const bool is_periodic)
        : angles(angles), is_periodic(is_periodic)
    {
      const auto n = static_cast<long>(angles.size());
      for (long first = 0; first < (is_periodic ? n : n - 1); ++first)
      {
        FieldInterval &own = intervals.emplace_back();
        for (long a = 0; a < 4; ++a)
        {
          const long k = first + a - 1, turns = !is_periodic ? 0 : k < 0 ? -1 : k / n;
          own.indices[a] = std::clamp(k - turns * n, 0L, n - 1);
          own.x[a] = angles[own.indices[a]] + 2 * pi * static_cast<double>(turns);
        }
        const auto &[x0, x1, x2, x3] = own.x;
        own.over_gap = 1 / (x2 - x1);
        own.over_span = 1 / (x3 - x0);
        if (x0 < x1 && x2 < x3)
          own.factors = {1 / ((x1 - x0) * (x2 - x0)), own.over_gap / (x2 - x0),
                         own.over_gap / (x3 - x1), 1 / ((x3 - x2) * (x3 - x1))};
      }
      per_radian = static_cast<double>(intervals.size()) / (intervals.back().x[2] - angles[0]);
      low = is_periodic ? angles[0] : 1.5 * angles[0] - 0.5 * angles[1];
      high = is_periodic ? HUGE_VAL : 1.5 * angles[n - 1] - 0.5 * angles[n - 2];
    }

    /// The one that holds an angle, or else the nearest.
    const FieldInterval &interval_at(const double angle) const
    {
      const auto last = static_cast<long>(intervals.size()) - 1;
      long k = std::clamp(static_cast<long>((angle - angles[0]) * per_radian), 0L, last);
      if (angle < intervals[k].x[1] || angle > intervals[k].x[2])
        k = std::upper_bound(&angles[1], &angles[1] + last, angle) - &angles[1];
      return intervals[k];
    }

    /// Into how many blocks of at most this width its points can be joined.
    std::size_t n_blocks(const double width) const
    {
      const std::size_t n = angles.size(),
                        per_block = static_cast<std::size_t>(std::max(width * per_radian, 1.));
      return std::clamp<std::size_t>(4, (n + per_block - 1) / per_block, n);
    }

    std::vector<double> angles;
    bool is_periodic;
    std::vector<FieldInterval> intervals;

    /// How far the cells around its points reach.
    double low, high;

  private:
    double per_radian;
  };

  /// Joins the points of an axis into blocks. A block's value is its mean, less what the
  /// curvature adds to that, so that smooth data keeps its accuracy.
  class FieldBlocks
  {
  public:
    FieldBlocks(const FieldAxis &fine, const std::size_t count)
        : n(fine.angles.size()), count(count), coarse(means_of(fine.angles), fine.is_periodic)
    {
      std::vector<double> squares(n);
      for (std::size_t block = 0; block < count; ++block)
        for (std::size_t k = start_of(block); k < start_of(block + 1); ++k)
          squares[k] = square(fine.angles[k] - coarse.angles[block]);
      variances = means_of(squares);
    }

    std::vector<double> values_of(const std::vector<double> &line) const
    {
      const std::vector<double> means = means_of(line);

      // Each block takes the lesser curvature that the intervals on its two sides leave it.
      std::vector<std::array<double, 2>> sides(count);
      for (const FieldInterval &interval : coarse.intervals)
      {
        const auto &[a, b, c, d] = interval.indices;
        const auto [before, after] = interval.curvatures({means[a], means[b], means[c], means[d]});
        sides[b][0] = before;
        sides[c][1] = after;
      }
      std::vector<double> values(count);
      for (std::size_t block = 0; block < count; ++block)
      {
        const auto [one, other] = sides[block];
        values[block] =
            means[block] - variances[block] * (std::abs(one) < std::abs(other) ? one : other);
      }
      return values;
    }

  private:
    std::size_t start_of(const std::size_t block) const { return block * n / count; }

    std::vector<double> means_of(const std::vector<double> &line) const
    {
      std::vector<double> means(count);
      for (std::size_t block = 0; block < count; ++block)
        means[block] =
            std::accumulate(line.data() + start_of(block), line.data() + start_of(block + 1), 0.) /
            static_cast<double>(start_of(block + 1) - start_of(block));
      return means;
    }

    const std::size_t n, count;
    std::vector<double> variances;

  public:
    const FieldAxis coarse;
  };

  struct FieldSlice::Grid
  {
    /// Null if that would join no points.
    std::unique_ptr<Grid> averaged_over(const double width) const
    {
      const std::size_t n = east.angles.size(), m = north.angles.size(),
                        n_columns = east.n_blocks(width), n_rows = north.n_blocks(width);
      if (n_columns == n && n_rows == m)
        return nullptr;
      const FieldBlocks columns(east, n_columns), rows(north, n_rows);
      std::vector<std::vector<double>> along_rows(m);
      std::vector<double> line(n);
      for (std::size_t j = 0; j < m; ++j)
      {
        values.visit([&](const auto *const all) { std::copy_n(all + j * n, n, line.begin()); });
        along_rows[j] = columns.values_of(line);
      }
      GridValues means(n_columns * n_rows);
      line.resize(m);
      for (std::size_t i = 0; i < n_columns; ++i)
      {
        for (std::size_t j = 0; j < m; ++j)
          line[j] = along_rows[j][i];
        const std::vector<double> column = rows.values_of(line);
        for (std::size_t j = 0; j < n_rows; ++j)
          means.set(j * n_columns + i, column[j]);
      }
      return std::make_unique<Grid>(Grid{columns.coarse, rows.coarse, std::move(means)});
    }

    double at(const double longitude, const double latitude) const
    {
      const FieldInterval &column = east.interval_at(longitude), &row = north.interval_at(latitude);
      const FieldInterval::Weights along = column.weights_at(longitude);
      std::array<double, 4> on_rows = {};
      values.visit(
          [&](const auto *const all)
          {
            const auto &[a, b, c, d] = column.indices;
            for (std::size_t k = 0; k < on_rows.size(); ++k)
            {
              const auto *const line = all + row.indices[k] * east.angles.size();
              on_rows[k] = column.cubic({line[a], line[b], line[c], line[d]}, along);
            }
          });
      return row.cubic(on_rows, row.weights_at(latitude));
    }

    FieldAxis east, north;
    GridValues values;
  };

  FieldSlice::FieldSlice(LatLonData data, const bool is_global, const double outside)
      : is_global(is_global), outside(outside),
        floor(data.values.range().first < 0 ? -HUGE_VAL : 0),
        whole(new Grid{
            {data.longitudes, data.is_periodic}, {data.latitudes, false}, std::move(data.values)})
  {
  }

  FieldSlice::~FieldSlice() = default;

  const FieldSlice::Grid &FieldSlice::grid_for(const double spacing) const
  {
    if (last.first != spacing)
    {
      const auto [entry, is_new] = averaged.try_emplace(spacing);
      if (is_new)
        entry->second = whole->averaged_over(spacing);
      last = {spacing, entry->second ? entry->second.get() : whole.get()};
    }
    return *last.second;
  }

  double FieldSlice::operator()(double longitude, double latitude, const double spacing) const
  {
    const Grid &grid = grid_for(spacing);
    const FieldAxis &east = whole->east, &north = whole->north;
    const double west = east.is_periodic ? grid.east.low : east.low;
    longitude -= 2 * pi * std::floor((longitude - west) * (0.5 / pi));

    // A global grid's last slope goes on to the pole. A regional one keeps the value of its edge.
    if (!is_global)
    {
      if (longitude > east.high || latitude < north.low || latitude > north.high)
        return outside;
      if (!east.is_periodic)
        longitude = std::clamp(longitude, grid.east.angles.front(), grid.east.angles.back());
      latitude = std::clamp(latitude, grid.north.angles.front(), grid.north.angles.back());
    }
    return std::max(grid.at(longitude, latitude), floor);
  }
} // namespace rkdleg::internal
