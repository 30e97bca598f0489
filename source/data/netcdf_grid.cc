#include "data/netcdf_grid.h"
#include "base/text.h"
#include "base/units.h"
#include "data/grid_lines.h"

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

    /// Throws a Complaint unless the lines cover the sphere.
    std::pair<GridAxis, GridAxis> global_axes(GridLine east, const GridLine &north)
    {
      for (const GridLine &line : {east, north})
      {
        if (line.degrees.size() < 4)
          throw Complaint("is not on a global grid: " + line.name + " has fewer than 4 points");
        if (!std::all_of(line.degrees.begin(), line.degrees.end(),
                         [](const double angle) { return std::abs(angle) < 1e10; }))
          throw Complaint("has missing values in its coordinate " + line.name);
      }
      const std::string extent = "(longitudes " + range_text(east.degrees) + " and latitudes " +
                                 range_text(north.degrees) + ")";

      const double tolerance =
          0.05 * std::abs(std::remainder(east.degrees[1] - east.degrees[0], 360));
      for (double &value : east.degrees)
        value -= 360 * std::floor((value + tolerance / 2) / 360);
      const GridAxis longitude = sorted_axis(east, tolerance), latitude = sorted_axis(north, 0);

      const double polar_gap = pi / 2 - std::min(-latitude.angles.front(), latitude.angles.back());
      if (std::max(-latitude.angles.front(), latitude.angles.back()) > pi / 2 + 1e-5)
        throw Complaint("has latitudes beyond the poles " + extent);
      if (!covers(longitude.angles, longitude.angles.front() + 2 * pi - longitude.angles.back()) ||
          !covers(latitude.angles, polar_gap))
        throw Complaint("is on a regional grid, or one with gaps " + extent);
      return {longitude, latitude};
    }
  } // namespace

  NetcdfGrid::NetcdfGrid(const NetcdfFile &file, const int variable)
  {
    const GridReadings readings = grid_readings(file, variable);
    std::string cause = readings.cause;
    for (const auto &[east, north] : readings.pairs)
      try
      {
        std::tie(longitude, latitude) = global_axes(east, north);
        return;
      }
      catch (const Complaint &complaint)
      {
        cause = cause.empty() ? complaint.what() : cause;
      }
    throw Complaint(cause);
  }
} // namespace rkdleg::internal
