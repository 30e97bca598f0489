#include "data/grid_axes.h"
#include "base/text.h"
#include "base/units.h"

#include <rkdleg/geometry/position.h>

#include <algorithm>
#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    /// Sorts the points, and keeps the first of those that coincide.
    GridAxis sorted_axis(const GridLine &line, const double tolerance)
    {
      const std::vector<double> &degrees = line.degrees;
      std::vector<std::size_t> order(degrees.size());
      std::iota(order.begin(), order.end(), 0);
      std::sort(order.begin(), order.end(),
                [&](const std::size_t a, const std::size_t b) { return degrees[a] < degrees[b]; });
      GridAxis axis = {line.place, degrees.size(), {}, {}};
      for (const std::size_t index : order)
        if (axis.indices.empty() || degrees[index] - degrees[axis.indices.back()] > tolerance)
          axis.indices.push_back(index);
        else
          axis.indices.back() = std::min(axis.indices.back(), index);
      for (const std::size_t index : axis.indices)
        axis.angles.push_back(degrees[index] * degree);
      return axis;
    }

    /// Whether the gaps are so even that the points cover their range. `closing` is the gap over
    /// the date line, or half that over a pole.
    bool covers(const std::vector<double> &angles, const double closing)
    {
      std::vector<double> gaps(angles.size());
      std::adjacent_difference(angles.begin(), angles.end(), gaps.begin());
      gaps[0] = closing;
      std::sort(gaps.begin(), gaps.end());
      return gaps.size() >= 4 && gaps.back() < 1.75 * gaps[gaps.size() - 3];
    }

    std::string range_text(const std::vector<double> &values)
    {
      const auto [low, high] = std::minmax_element(values.begin(), values.end());
      return rounded_text(*low) + " to " + rounded_text(*high);
    }

    std::string extent_text(const GridLine &east, const GridLine &north)
    {
      return "(longitudes " + range_text(east.degrees) + " and latitudes " +
             range_text(north.degrees) + ")";
    }

    void require_points(const GridLine &east, const GridLine &north, const std::size_t least,
                        const std::string &kind)
    {
      for (const GridLine &line : {east, north})
      {
        if (line.degrees.size() < least)
          throw Complaint("is not on " + kind + ": " + line.name + " has fewer than " +
                          std::to_string(least) + " points");
        if (!std::all_of(line.degrees.begin(), line.degrees.end(),
                         [](const double angle) { return std::abs(angle) < 1e10; }))
          throw Complaint("has missing values in its coordinate " + line.name);
      }
    }

    /// With longitudes from 0 to 2 pi.
    GridAxes sorted_axes(GridLine east, const GridLine &north)
    {
      const double tolerance =
          0.05 * std::abs(std::remainder(east.degrees[1] - east.degrees[0], 360));
      for (double &value : east.degrees)
        value -= 360 * std::floor((value + tolerance / 2) / 360);
      GridAxes axes = {sorted_axis(east, tolerance), sorted_axis(north, 0)};
      const std::vector<double> &x = axes.longitude.angles, &y = axes.latitude.angles;
      axes.is_periodic = covers(x, x.front() + 2 * pi - x.back());
      axes.is_global = axes.is_periodic && covers(y, pi / 2 - std::min(-y.front(), y.back()));
      return axes;
    }

    bool passes_a_pole(const GridAxis &latitude)
    {
      return std::max(-latitude.angles.front(), latitude.angles.back()) > pi / 2 + 1e-5;
    }

    /// Single precision makes the points of a fine, even grid uneven by much of their spacing.
    GridLine without_rounding(GridLine line)
    {
      const double first = line.degrees.front(), last = line.degrees.back(),
                   step = (last - first) / static_cast<double>(line.degrees.size() - 1),
                   rounding = 0x1p-23 * std::max(std::abs(first), std::abs(last));
      std::vector<double> even(line.degrees.size());
      for (std::size_t k = 0; k < even.size(); ++k)
      {
        even[k] = first + step * static_cast<double>(k);
        if (static_cast<float>(line.degrees[k]) != line.degrees[k] ||
            std::abs(line.degrees[k] - even[k]) > rounding)
          return line;
      }
      line.degrees = even;
      return line;
    }

    /// Lets sorted longitudes start after their widest gap, and run on beyond 2 pi.
    void start_in_the_west(GridAxis &axis)
    {
      std::vector<double> &angles = axis.angles, gaps(angles.size());
      std::adjacent_difference(angles.begin(), angles.end(), gaps.begin());
      gaps[0] = angles.front() + 2 * pi - angles.back();
      const auto first = std::max_element(gaps.begin(), gaps.end()) - gaps.begin();
      std::for_each_n(angles.begin(), first, [](double &angle) { angle += 2 * pi; });
      std::rotate(angles.begin(), angles.begin() + first, angles.end());
      std::rotate(axis.indices.begin(), axis.indices.begin() + first, axis.indices.end());
    }

    /// A grid may be stretched, but no step may be far longer than both of its neighbours.
    void require_no_hole(const GridAxis &axis, const std::string &name)
    {
      const std::vector<double> &x = axis.angles;
      if (x.size() < 2 || !(x.back() - x.front() > 1e-10 * static_cast<double>(x.size())))
        throw Complaint("has points that coincide in its coordinate " + name);
      for (std::size_t k = 1; k < x.size() && x.size() > 2; ++k)
        if (x[k] - x[k - 1] >
            3.5 * std::max(k > 1 ? x[k - 1] - x[k - 2] : 0, k + 1 < x.size() ? x[k + 1] - x[k] : 0))
          throw Complaint("has a hole in its coordinate " + name + ", from " +
                          rounded_text(x[k - 1] / degree, 7) + " to " +
                          rounded_text(x[k] / degree, 7));
    }
  } // namespace

  GridAxis GridAxis::part(const std::size_t first, const std::size_t count) const
  {
    const std::size_t end = std::min(first + count, size());
    return {place,
            length,
            {angles.begin() + first, angles.begin() + end},
            {indices.begin() + first, indices.begin() + end}};
  }

  GridAxis GridAxis::thinned(const std::size_t stride) const
  {
    const std::size_t count = std::clamp<std::size_t>(4, (size() + stride - 1) / stride, size());
    GridAxis result = {place, length, {}, {}};
    for (std::size_t k = 0; k < count; ++k)
    {
      const std::size_t point = (2 * k + 1) * size() / (2 * count);
      result.angles.push_back(angles[point]);
      result.indices.push_back(indices[point]);
    }
    return result;
  }

  GridAxes global_axes(const GridLine &east, const GridLine &north)
  {
    require_points(east, north, 4, "a global grid");
    GridAxes axes = sorted_axes(east, north);
    if (passes_a_pole(axes.latitude))
      throw Complaint("has latitudes beyond the poles " + extent_text(east, north));
    if (!axes.is_global)
      throw Complaint("is on a regional grid, or one with gaps " + extent_text(east, north));
    return axes;
  }

  GridAxes any_axes(const GridLine &east, const GridLine &north)
  {
    require_points(east, north, 2, "a grid");
    GridAxes axes = sorted_axes(without_rounding(east), without_rounding(north));
    if (passes_a_pole(axes.latitude) ||
        std::max(std::abs(east.degrees.front()), std::abs(east.degrees.back())) > 1080)
      throw Complaint("is on a projected grid, since these are no degrees " +
                      extent_text(east, north));
    if (axes.is_global)
      return axes;
    if (!axes.is_periodic)
      start_in_the_west(axes.longitude);
    require_no_hole(axes.longitude, east.name);
    require_no_hole(axes.latitude, north.name);
    return axes;
  }
} // namespace rkdleg::internal
