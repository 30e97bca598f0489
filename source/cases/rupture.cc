#include "cases/rupture.h"

#include <algorithm>
#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    /// A fault is far from a tile beyond this many times the distance from its centre to a corner.
    constexpr double far_from_tile = 2;

    /// A tile is not split if it has so few near faults, or if half its side is this small.
    constexpr std::size_t few_near_faults = 4;
    constexpr double least_half_tile = 0x1p-17;

    /// The part of the subfault that is under the ground.
    Fault buried_part(const Subfault &subfault, const FaultPoint point)
    {
      const double rise =
          point == FaultPoint::centre ? subfault.width * std::sin(subfault.dip) / 2 : 0;
      return {std::max(subfault.depth - rise, 0.),
              subfault.length,
              subfault.width * (1 - PlacedFault::share_above_ground(subfault, point)),
              subfault.slip,
              subfault.strike,
              subfault.dip,
              subfault.rake};
    }

    /// Panel 2 k + s lies across the axis k, on its negative side if s is 1.
    Vector3 point_of_panel(const unsigned int panel, const double u, const double v)
    {
      Vector3 point;
      point[panel / 2] = panel % 2 == 0 ? 1 : -1;
      point[(panel / 2 + 1) % 3] = u;
      point[(panel / 2 + 2) % 3] = v;
      return point / point.norm();
    }

    /// Lagrange's polynomials for the n Chebyshev points of [-1, 1].
    template <unsigned int n>
    struct ChebyshevPoints
    {
      ChebyshevPoints()
      {
        for (unsigned int k = 0; k < n; ++k)
          nodes[k] = std::cos(pi * (k + 0.5) / n);
        scales.fill(1);
        for (unsigned int k = 0; k < n; ++k)
          scales[k] = 1 / weights(nodes[k])[k];
      }

      /// The products over the nodes before and after each one need no division.
      std::array<double, n> weights(const double x) const
      {
        std::array<double, n> result = scales;
        double before = 1, after = 1;
        for (unsigned int k = 0; k < n; ++k)
        {
          result[k] *= before;
          result[n - 1 - k] *= after;
          before *= x - nodes[k];
          after *= x - nodes[n - 1 - k];
        }
        return result;
      }

      static const ChebyshevPoints &get()
      {
        static const ChebyshevPoints points;
        return points;
      }

      std::array<double, n> nodes = {}, scales = {};
    };
  } // namespace

  double PlacedFault::share_above_ground(const Subfault &subfault, const FaultPoint point)
  {
    return point == FaultPoint::centre
               ? std::max(0.5 - subfault.depth / (subfault.width * std::sin(subfault.dip)), 0.)
               : 0;
  }

  PlacedFault::PlacedFault(const Subfault &subfault, const FaultPoint point, const double radius)
      : fault(buried_part(subfault, point)),
        radius(radius), dip_direction{std::cos(subfault.strike), -std::sin(subfault.strike)},
        breadth(fault.width * std::cos(subfault.dip))
  {
    const Position place(subfault.longitude, subfault.latitude);
    origin = place.unit;
    east = place.east();
    north = place.north();
    const double up_dip = point == FaultPoint::top_edge ? 0
                          : point == FaultPoint::centre
                              ? breadth - subfault.width * std::cos(subfault.dip) / 2
                              : breadth;
    top = {-up_dip * dip_direction[0], -up_dip * dip_direction[1]};
  }

  std::array<double, 2> PlacedFault::on_map(const Vector3 &unit) const
  {
    const double x = unit * east, y = unit * north, sine = std::sqrt(x * x + y * y);
    const double distance = radius * std::atan2(sine, unit * origin);
    if (sine > 0)
      return {distance * x / sine - top[0], distance * y / sine - top[1]};
    return {-top[0], distance - top[1]};
  }

  double PlacedFault::uplift(const Vector3 &unit) const
  {
    const auto [x, y] = on_map(unit);
    return fault.uplift(x, y);
  }

  double PlacedFault::distance(const Vector3 &unit) const
  {
    const auto [x, y] = on_map(unit);
    const double along = y * dip_direction[0] - x * dip_direction[1],
                 across = x * dip_direction[0] + y * dip_direction[1];
    return std::sqrt(square(std::max(std::abs(along) - fault.length / 2, 0.)) +
                     square(std::max({-across, across - breadth, 0.})) + square(fault.depth));
  }

  Position PlacedFault::above(const double share) const
  {
    const Vector3 point = radius * origin + (top[0] + share * breadth * dip_direction[0]) * east +
                          (top[1] + share * breadth * dip_direction[1]) * north;
    return Position(point / point.norm());
  }

  Rupture::Rupture(std::vector<PlacedFault> given, const double radius)
      : faults(std::move(given)), radius(radius)
  {
    for (unsigned int k = 0; k < panels.size(); ++k)
    {
      panels[k].panel = k;
      panels[k].near.resize(faults.size());
      std::iota(panels[k].near.begin(), panels[k].near.end(), 0);
    }
  }

  double Rupture::Tile::far_uplift(const double at_u, const double at_v) const
  {
    const auto &points = ChebyshevPoints<n_nodes>::get();
    const auto along_u = points.weights((at_u - u) / half),
               along_v = points.weights((at_v - v) / half);
    double sum = 0;
    for (unsigned int j = 0; j < n_nodes; ++j)
      sum += along_v[j] * std::inner_product(along_u.begin(), along_u.end(), far[j].begin(), 0.);
    return sum;
  }

  std::unique_ptr<Rupture::Tile> Rupture::child_of(const Tile &parent, const bool is_right,
                                                   const bool is_upper) const
  {
    auto tile = std::make_unique<Tile>();
    const double half = parent.half / 2, u = parent.u + (is_right ? half : -half),
                 v = parent.v + (is_upper ? half : -half);
    std::tie(tile->panel, tile->u, tile->v, tile->half) = std::tuple(parent.panel, u, v, half);

    const Vector3 centre = point_of_panel(parent.panel, u, v);
    double reach = 0;
    for (const double du : {-half, half})
      for (const double dv : {-half, half})
        reach = std::max(reach, (point_of_panel(parent.panel, u + du, v + dv) - centre).norm());
    std::vector<unsigned int> newly_far;
    for (const unsigned int k : parent.near)
      (faults[k].distance(centre) > far_from_tile * radius * reach ? newly_far : tile->near)
          .push_back(k);

    const auto &nodes = ChebyshevPoints<n_nodes>::get().nodes;
    for (unsigned int j = 0; j < n_nodes; ++j)
      for (unsigned int i = 0; i < n_nodes; ++i)
      {
        const double node_u = u + half * nodes[i], node_v = v + half * nodes[j];
        const Vector3 node = point_of_panel(parent.panel, node_u, node_v);
        tile->far[j][i] = parent.far_uplift(node_u, node_v);
        for (const unsigned int k : newly_far)
          tile->far[j][i] += faults[k].uplift(node);
      }
    return tile;
  }

  double Rupture::uplift(const Vector3 &unit) const
  {
    unsigned int axis = 0;
    for (const unsigned int k : {1, 2})
      axis = std::abs(unit[k]) > std::abs(unit[axis]) ? k : axis;
    const double u = unit[(axis + 1) % 3] / std::abs(unit[axis]),
                 v = unit[(axis + 2) % 3] / std::abs(unit[axis]);

    Tile *tile = &panels[2 * axis + (unit[axis] < 0 ? 1 : 0)];
    while (tile->near.size() > few_near_faults && tile->half > least_half_tile)
    {
      const bool is_right = u > tile->u, is_upper = v > tile->v;
      std::unique_ptr<Tile> &child = tile->children[(is_right ? 1 : 0) + (is_upper ? 2 : 0)];
      if (!child)
        child = child_of(*tile, is_right, is_upper);
      tile = child.get();
    }
    double sum = tile->near.size() < faults.size() ? tile->far_uplift(u, v) : 0;
    for (const unsigned int k : tile->near)
      sum += faults[k].uplift(unit);
    return sum;
  }
} // namespace rkdleg::internal
