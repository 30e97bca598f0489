#include "geometry/lonlat_box.h"
#include "base/text.h"
#include "base/units.h"
#include "geometry/cell_tree.h"

namespace rkdleg::internal
{
  namespace
  {
    /// A convex polygon of unit vectors, whose sides are arcs of great circles.
    using Polygon = std::vector<Vector3>;

    /// An overlap that is thinner than this is rounding. In radians; it is 6 micrometres on Earth.
    constexpr double thinnest_overlap = 1e-12;

    /// The part on the positive side of a plane through the centre.
    Polygon clipped(const Polygon &polygon, const Vector3 &normal)
    {
      Polygon part;
      part.reserve(polygon.size() + 1);
      for (std::size_t k = 0; k < polygon.size(); ++k)
      {
        const Vector3 &from = polygon[k], &to = polygon[(k + 1) % polygon.size()];
        const double a = from * normal - thinnest_overlap, b = to * normal - thinnest_overlap;
        if (a > 0)
          part.push_back(from);
        if ((a > 0) != (b > 0))
        {
          const Vector3 crossing = std::abs(b) * from + std::abs(a) * to;
          part.push_back(crossing / crossing.norm());
        }
      }
      return part;
    }

    /// The least and the greatest latitude of a polygon that does not surround a pole.
    std::pair<double, double> latitudes_of(const Polygon &polygon)
    {
      double low = pi, high = -pi;
      const auto take = [&](const Vector3 &point)
      {
        const double latitude = std::atan2(point[2], std::hypot(point[0], point[1]));
        low = std::min(low, latitude);
        high = std::max(high, latitude);
      };
      for (std::size_t k = 0; k < polygon.size(); ++k)
      {
        const Vector3 &from = polygon[k], &to = polygon[(k + 1) % polygon.size()];
        take(from);

        // An arc has an extreme between its ends if it rises at one and falls at the other.
        const Vector3 axis = dealii::cross_product_3d(from, to - from);
        const double a = dealii::cross_product_3d(axis, from)[2],
                     b = dealii::cross_product_3d(axis, to)[2];
        if (a * b < 0)
          take(std::abs(b) * from + std::abs(a) * to);
      }
      return {low, high};
    }
  } // namespace

  bool LonLatBox::overlaps(const CellAddress &cell, const double margin) const
  {
    const double low_end = -margin, high_end = 1 + margin;
    const Polygon corners = {point_of(cell, low_end, low_end), point_of(cell, high_end, low_end),
                             point_of(cell, high_end, high_end), point_of(cell, low_end, high_end)};

    // Two planes bound a wedge of at most half a turn.
    const auto eastwards = [](const double longitude) {
      return Vector3({-std::sin(longitude * degree), std::cos(longitude * degree), 0.});
    };
    const unsigned int n_wedges = east - west > 180 ? 2 : 1;
    const double span = (east - west) / n_wedges;
    for (unsigned int k = 0; k < n_wedges; ++k)
    {
      const auto [low, high] = latitudes_of(
          clipped(clipped(corners, eastwards(west + k * span)), -eastwards(west + (k + 1) * span)));
      if (high > south * degree + thinnest_overlap && low < north * degree - thinnest_overlap)
        return true;
    }
    return false;
  }

  LonLatBox read_box(const std::string *edges)
  {
    LonLatBox box = {parse_number(edges[0]), parse_number(edges[1]), parse_number(edges[2]),
                     parse_number(edges[3])};
    const std::string order = "Its edges are west, east, south and north, in degrees.";
    if (std::max(std::abs(box.south), std::abs(box.north)) > 90)
      throw Complaint("which has a latitude beyond 90. " + order);
    if (std::max(std::abs(box.west), std::abs(box.east)) > 720 || box.east - box.west > 360)
      throw Complaint("which has a longitude beyond the sphere, or goes round it more than once. " +
                      order);
    if (box.south > box.north)
      throw Complaint("whose southern edge, " + edges[2] + ", lies north of its northern one, " +
                      edges[3] + ". Swap the two. " + order);
    if (box.south == box.north)
      throw Complaint("which is empty, since both its latitudes are " + edges[2] + ". " + order);

    if (box.east < box.west)
      box.east += 360 * std::ceil((box.west - box.east) / 360);
    if (box.east == box.west)
      throw Complaint("which is empty, since it ends on the meridian where it starts. For all "
                      "longitudes, write -180, 180. " +
                      order);
    return box;
  }
} // namespace rkdleg::internal
