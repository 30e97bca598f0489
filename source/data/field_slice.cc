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
      high = is_periodic ? low + 2 * pi : 1.5 * angles[n - 1] - 0.5 * angles[n - 2];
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

    /// How many of its points fit into a width, or else 1.
    std::size_t points_in(const double width) const
    {
      return static_cast<std::size_t>(std::max(width * per_radian, 1.));
    }

    std::vector<double> angles;
    bool is_periodic;
    std::vector<FieldInterval> intervals;

    /// How far the cells around its points reach.
    double low, high;

  private:
    double per_radian;
  };

  /// Joins the points of an axis into blocks of at most about a width. A block's value is its mean,
  /// less what the curvature adds to that, so that smooth data keeps its accuracy.
  class FieldBlocks
  {
  public:
    /// Beyond an open end, two more blocks have the value `outside`. So a small regional grid
    /// counts as a part of a large one would.
    FieldBlocks(const FieldAxis &fine, const double width, const std::array<bool, 2> &is_open,
                const double outside)
        : n(fine.angles.size()), n_before(is_open[0] ? 2 : 0), n_after(is_open[1] ? 2 : 0),
          count(std::clamp<std::size_t>(n_before + n_after > 0 ? 1 : 4,
                                        (n - 1) / fine.points_in(width) + 1, n)),
          outside(outside), step(std::max((fine.high - fine.low) / static_cast<double>(count),
                                          count == 1 ? width : 0)),
          filled(count == 1 ? (fine.high - fine.low) / step : 1),
          coarse(centres_of(fine), fine.is_periodic)
    {
      std::vector<double> squares(n);
      for (std::size_t block = 0; block < count; ++block)
        for (std::size_t k = start_of(block); k < start_of(block + 1); ++k)
          squares[k] = square(fine.angles[k] - coarse.angles[n_before + block]);
      variances = means_of(squares, 0);
    }

    std::vector<double> values_of(const std::vector<double> &line) const
    {
      std::vector<double> means = means_of(line, outside);
      means[n_before] += (1 - filled) * (outside - means[n_before]);

      // Each block takes the lesser curvature that the intervals on its two sides leave it.
      std::vector<std::array<double, 2>> sides(means.size());
      for (const FieldInterval &interval : coarse.intervals)
      {
        const auto &[a, b, c, d] = interval.indices;
        const auto [before, after] = interval.curvatures({means[a], means[b], means[c], means[d]});
        sides[b][0] = before;
        sides[c][1] = after;
      }
      for (std::size_t block = 0; block < means.size(); ++block)
      {
        const auto [one, other] = sides[block];
        means[block] -= variances[block] * (std::abs(one) < std::abs(other) ? one : other);
      }
      return means;
    }

  private:
    std::size_t start_of(const std::size_t block) const { return block * n / count; }

    std::vector<double> means_of(const std::vector<double> &line, const double beyond) const
    {
      std::vector<double> means(n_before + count + n_after, beyond);
      for (std::size_t block = 0; block < count; ++block)
        means[n_before + block] =
            std::accumulate(line.data() + start_of(block), line.data() + start_of(block + 1), 0.) /
            static_cast<double>(start_of(block + 1) - start_of(block));
      return means;
    }

    std::vector<double> centres_of(const FieldAxis &fine) const
    {
      std::vector<double> centres = means_of(fine.angles, 0);
      for (std::size_t k = n_before; k > 0; --k)
        centres[k - 1] = centres[k] - step;
      for (std::size_t k = n_before + count; k < centres.size(); ++k)
        centres[k] = centres[k - 1] + step;
      return centres;
    }

    /// The fine points, and the blocks before, after and over them.
    const std::size_t n, n_before, n_after, count;

    /// `step` is a block's width, and `filled` the share of the first that the axis fills.
    const double outside, step, filled;
    std::vector<double> variances;

  public:
    const FieldAxis coarse;
  };

  struct FieldSlice::Grid
  {
    /// Null if that would join no points.
    std::unique_ptr<Grid> averaged_over(const double width, const double outside) const
    {
      const double narrowing = east.is_periodic ? 1 : std::cos((north.low + north.high) / 2),
                   arc = std::min(width / std::max(narrowing, 0.25), pi / 4);
      if (east.points_in(arc) == 1 && north.points_in(width) == 1)
        return nullptr;
      const double near_pole = pi / 2 - 0.4 * (north.angles[1] - north.angles[0]);
      const FieldBlocks columns(east, arc, {!east.is_periodic, !east.is_periodic}, outside),
          rows(north, width,
               {!is_global && north.low > -near_pole, !is_global && north.high < near_pole},
               outside);
      const std::size_t n = east.angles.size(), m = north.angles.size(),
                        n_columns = columns.coarse.angles.size(),
                        n_rows = rows.coarse.angles.size();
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
      return std::make_unique<Grid>(Grid{columns.coarse, rows.coarse, std::move(means), is_global});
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
    bool is_global;
  };

  FieldSlice::FieldSlice(LatLonData data, const bool is_global, const double outside)
      : outside(outside), floor(std::min(data.values.range().first, outside) < 0 ? -HUGE_VAL : 0),
        whole(new Grid{{data.longitudes, data.is_periodic},
                       {data.latitudes, false},
                       std::move(data.values),
                       is_global})
  {
  }

  FieldSlice::~FieldSlice() = default;

  const FieldSlice::Grid &FieldSlice::grid_for(const double spacing) const
  {
    if (last.first != spacing)
    {
      const auto [entry, is_new] = averaged.try_emplace(spacing);
      if (is_new)
        entry->second = whole->averaged_over(spacing, outside);
      last = {spacing, entry->second ? entry->second.get() : whole.get()};
    }
    return *last.second;
  }

  double FieldSlice::operator()(double longitude, double latitude, const double spacing) const
  {
    const Grid &grid = grid_for(spacing);
    const FieldAxis &east = grid.east, &north = grid.north;
    longitude -= 2 * pi * std::floor((longitude - (east.low + east.high) / 2 + pi) * (0.5 / pi));

    // A global grid's last slope goes on to the pole. A regional one keeps the value of its edge.
    if (!grid.is_global)
    {
      if (latitude < std::min(north.low, whole->north.low) ||
          latitude > std::max(north.high, whole->north.high) ||
          (!east.is_periodic && (longitude < east.low || longitude > east.high)))
        return outside;
      if (!east.is_periodic)
        longitude = std::clamp(longitude, east.angles.front(), east.angles.back());
      latitude = std::clamp(latitude, north.angles.front(), north.angles.back());
    }
    return std::max(grid.at(longitude, latitude), floor);
  }
} // namespace rkdleg::internal
