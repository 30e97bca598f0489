#include "data/relief_grid.h"
#include "data/cubic.h"

namespace rkdleg::internal
{
  namespace
  {
    AngleRange range_of_cells(const std::vector<double> &angles)
    {
      // A little more than half a step leaves no crack between two files with rounded corners.
      const std::size_t n = angles.size();
      return {angles[0] - 0.51 * (angles[1] - angles[0]),
              angles[n - 1] + 0.51 * (angles[n - 1] - angles[n - 2])};
    }

    ReliefAxis axis_of_columns(const GridAxes &axes, const Footprint &footprint)
    {
      const auto end = axes.is_periodic ? ReliefAxis::End::other_end : ReliefAxis::End::nothing;
      return {axes.longitude.angles, footprint.x, end, end};
    }

    ReliefAxis axis_of_rows(const GridAxes &axes, const Footprint &footprint)
    {
      const auto end_at = [&](const double edge)
      {
        return axes.is_periodic && edge >= pi / 2 && axes.latitude.size() >= 3
                   ? ReliefAxis::End::pole
                   : ReliefAxis::End::nothing;
      };
      return {axes.latitude.angles, footprint.y, end_at(-footprint.y.low),
              end_at(footprint.y.high)};
    }

    /// Interpolates at one angle between the four points around it, of which any may be missing.
    class GappyStencil
    {
    public:
      GappyStencil(const ReliefAxis &axis, const double angle,
                   const ReliefInterpolation &interpolation)
          : first(axis.below(angle) - 1), x(axis.angles_from(first)),
            fraction((angle - x[1]) / (x[2] - x[1]))
      {
        if (interpolation.is_cubic)
          cubic.emplace(std::array{x[0], x[1], x[2], x[3]}, angle, interpolation.floor);
      }

      /// Of four points that all have values.
      template <typename Value>
      double of_whole(const Value *const f) const
      {
        return cubic ? (*cubic)([&](const unsigned int k) -> double { return f[k]; })
                     : f[1] + fraction * (static_cast<double>(f[2]) - f[1]);
      }

      /// A value, with the sum of the linear weights of the points that it rests on.
      struct Blend
      {
        double value, weight;
      };

      static Blend of_point(const double value)
      {
        return std::isnan(value) ? Blend{0, 0} : Blend{value, 1};
      }

      /// Next to a gap it is linear between what there is. One point further on, the cubic takes
      /// the missing point to continue that line, so that nothing beyond the gap counts.
      Blend operator()(const std::array<Blend, 4> &f) const
      {
        if (f[1].weight < 1 || f[2].weight < 1)
        {
          const double a = (1 - fraction) * f[1].weight, b = fraction * f[2].weight;
          return a + b > 0 ? Blend{f[1].value + b / (a + b) * (f[2].value - f[1].value), a + b}
                           : Blend{0, 0};
        }
        const double slope = (f[2].value - f[1].value) / (x[2] - x[1]);
        std::array<double, 4> whole = {};
        for (unsigned int k = 0; k < 4; ++k)
          whole[k] = f[k].weight < 1 ? f[1].value + slope * (x[k] - x[1]) : f[k].value;
        return {of_whole(whole.data()), 1};
      }

      /// Of the four points, the one whose cell holds the angle.
      unsigned int nearest() const { return fraction < 0.5 ? 1 : 2; }

      /// The index of the first of them.
      long first;

    private:
      const double *x;
      double fraction;
      std::optional<FlooredCubic> cubic;
    };
  } // namespace

  Footprint::Footprint(const GridAxes &axes)
      : x(axes.is_periodic ? AngleRange{0, 2 * pi} : range_of_cells(axes.longitude.angles)),
        y(range_of_cells(axes.latitude.angles)), is_periodic(axes.is_periodic)
  {
    const double sliver = 0.3 * (y.high - y.low) / static_cast<double>(axes.latitude.size());
    if (axes.is_global || y.low < sliver - pi / 2)
      y.low = -pi / 2;
    if (axes.is_global || y.high > pi / 2 - sliver)
      y.high = pi / 2;
  }

  bool Footprint::is_near(const Position &position, const double reach) const
  {
    if (position.latitude < y.low - reach || position.latitude > y.high + reach)
      return false;
    const double turns = (position.longitude - (x.low + x.high) / 2) * (0.5 / pi),
                 beyond = 2 * pi * std::abs(turns - std::nearbyint(turns)) - (x.high - x.low) / 2;
    return beyond <= 0 ||
           square(beyond) * (square(position.unit[0]) + square(position.unit[1])) <= square(reach);
  }

  ReliefGrid::ReliefGrid(const GridAxes &axes, const Footprint &footprint, GridValues given)
      : columns(axis_of_columns(axes, footprint)), rows(axis_of_rows(axes, footprint)),
        values(std::move(given)),
        may_have_gaps(values.count([](const double value) { return std::isnan(value); }) > 0)
  {
  }

  ReliefGrid::ReliefGrid(const GridAxes &axes, const Footprint &footprint, Tiles tiles,
                         const bool may_have_gaps)
      : columns(axis_of_columns(axes, footprint)), rows(axis_of_rows(axes, footprint)),
        tiles(std::move(tiles)), may_have_gaps(may_have_gaps)
  {
  }

  ReliefGrid::Place ReliefGrid::place_of(const long column, const long row) const
  {
    if (!tiles)
      return {values, row * columns.size + column, columns.size, columns.size - column};
    const long i = column % tile_size, width = std::min(tile_size, columns.size - (column - i));
    return {tiles(column / tile_size, row / tile_size), row % tile_size * width + i, width,
            width - i};
  }

  template <typename Work>
  void ReliefGrid::for_pieces(const long row, const long first, const long count,
                              const Work &work) const
  {
    const long n = columns.size;
    for (long done = columns.is_periodic ? 0 : std::max(-first, 0L), length = 0; done < count;
         done += length)
    {
      const long i = first + done;
      if (i >= n && !columns.is_periodic)
        return;
      const Place place = place_of(i >= 0 && i < n ? i : (i % n + n) % n, row);
      length = std::min(count - done, place.rest);
      place.block.visit([&](const auto *const all) { work(all + place.index, length, done); });
    }
  }

  double ReliefGrid::at(double longitude, double latitude,
                        const ReliefInterpolation &interpolation) const
  {
    latitude = std::clamp(latitude, -pi / 2, pi / 2);
    longitude += turns_to(longitude);
    if (latitude < rows.range.low || latitude > rows.range.high ||
        (longitude > columns.range.high && !columns.is_periodic))
      return NAN;

    const GappyStencil across(rows, latitude, interpolation),
        along(columns, longitude, interpolation);
    const auto is_in_one_block = [&](const long first, const ReliefAxis &axis) {
      return first >= 0 && first + 4 <= axis.size && (!tiles || first % tile_size + 4 <= tile_size);
    };
    if (is_in_one_block(along.first, columns) && is_in_one_block(across.first, rows))
    {
      // Most places are far from any edge or gap, and this is much quicker for them.
      const Place place = place_of(along.first, across.first);
      std::array<double, 4> whole = {};
      double sum = 0;
      place.block.visit(
          [&](const auto *const all)
          {
            for (unsigned int b = 0; b < 4; ++b)
            {
              const auto *const f = all + place.index + b * place.width;
              whole[b] = along.of_whole(f);
              sum += f[0] + f[1] + f[2] + f[3];
            }
          });
      if (!std::isnan(sum))
        return across.of_whole(whole.data());
    }

    std::array<GappyStencil::Blend, 4> of_rows = {};
    const auto blend_row = [&](const unsigned int b, const long row, const GappyStencil &stencil)
    {
      std::array<GappyStencil::Blend, 4> points = {};
      for_pieces(row, stencil.first, 4,
                 [&](const auto *const piece, const long count, const long offset) {
                   std::transform(piece, piece + count, &points[offset], GappyStencil::of_point);
                 });
      of_rows[b] = stencil(points);
      return points[stencil.nearest()].weight > 0;
    };
    const unsigned int outer = interpolation.is_cubic ? 0 : 1;
    for (unsigned int b = outer; b < 4 - outer; ++b)
      if (const auto [row, is_far] = rows.source_of(across.first + b); row >= 0 && row < rows.size)
      {
        const bool has_value =
            is_far ? blend_row(b, row,
                               {columns, longitude + pi + turns_to(longitude + pi), interpolation})
                   : blend_row(b, row, along);
        if (!has_value && b == across.nearest())
          return NAN;
      }
    const GappyStencil::Blend result = across(of_rows);
    return result.weight > 0 ? result.value : NAN;
  }

  ReliefGrid::Coverage ReliefGrid::coverage_of(const KernelPatch &patch) const
  {
    const AngleRange x = patch.x.range(), y = patch.y.range();
    if (y.high <= rows.range.low || y.low >= rows.range.high)
      return Coverage::none;
    const double turns = turns_to(x.low);
    bool has_values = false,
         has_gaps = std::max(y.low, -pi / 2) < rows.range.low ||
                    std::min(y.high, pi / 2) > rows.range.high ||
                    (!columns.is_periodic && x.high + turns > columns.range.high);
    if (!has_gaps && !may_have_gaps)
      return Coverage::all;

    // A patch may meet a regional grid on several turns around the globe.
    for (int turn = 0;
         turn == 0 || (!columns.is_periodic && x.high + turns - 2 * pi * turn > columns.range.low);
         ++turn)
    {
      const double shift = turns - 2 * pi * turn;
      const auto along = columns.cells_in({x.low + shift, x.high + shift});
      if (along.second.empty())
        continue;
      const auto [first_row, y_edges] = rows.cells_in(y);
      for (std::size_t b = 0; b + 1 < y_edges.size() && !(has_values && has_gaps); ++b)
        for_pieces(first_row + b, along.first, along.second.size() - 1,
                   [&](const auto *const piece, const long count, long)
                   {
                     long n_gaps = 0;
                     for (long k = 0; k < count; ++k)
                       n_gaps += std::isnan(piece[k]) ? 1 : 0;
                     has_gaps |= n_gaps > 0;
                     has_values |= n_gaps < count;
                   });
    }
    return !has_values ? Coverage::none : has_gaps ? Coverage::part : Coverage::all;
  }

  std::vector<double> ReliefGrid::means(KernelPatch patch) const
  {
    const AngleRange x = patch.x.range();
    const double turns = turns_to(x.low);
    patch.x.start += turns;
    const auto along = columns.cells_in({x.low + turns, x.high + turns}),
               across = rows.cells_in(patch.y.range());
    return cell_means(patch, along.second, across.second,
                      [&](const long row, const double weight, double *const sums)
                      {
                        for_pieces(across.first + row, along.first, along.second.size() - 1,
                                   [=](const auto *const piece, const long count, const long offset)
                                   {
                                     for (long k = 0; k < count; ++k)
                                       sums[offset + k] += weight * piece[k];
                                   });
                      });
  }
} // namespace rkdleg::internal
