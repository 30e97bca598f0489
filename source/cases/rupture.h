// The uplift over any number of subfaults, at any point of the sphere.
#pragma once

#include "cases/fault.h"
#include "data/subfault.h"

#include <rkdleg/geometry/position.h>

#include <memory>

namespace rkdleg::internal
{
  /// A fault on the sphere. Its half-space lies under a map that keeps the distances and bearings
  /// from the subfault's place.
  class PlacedFault
  {
  public:
    /// The radius is in m. What would lie above the ground is cut off, so a centre must be below
    /// it.
    PlacedFault(const Subfault &subfault, FaultPoint point, double radius);

    /// In m, at a point of the unit sphere.
    double uplift(const Vector3 &unit) const;

    /// From a point of the surface to the fault, in m, or somewhat less.
    double distance(const Vector3 &unit) const;

    /// Above the middle of the line that lies this share of the width below the top edge.
    Position above(double share) const;

    Fault fault;

    /// The share of the width that is cut off.
    static double share_above_ground(const Subfault &subfault, FaultPoint point);

  private:
    /// East and north of the middle of the top edge, in m.
    std::array<double, 2> on_map(const Vector3 &unit) const;

    Vector3 origin, east, north;
    double radius;

    /// On the map: the direction of the dip, and the middle of the top edge in m.
    std::array<double, 2> dip_direction, top;

    double breadth; ///< of its projection on the surface, in m
  };

  /// The sum of many faults' uplifts, at a cost for each point that hardly grows with their number.
  ///
  /// Each panel of a cube is the root of a quadtree of tiles. A tile has a polynomial for the
  /// faults that are far from it, whose uplift is smooth there, and a list of the near ones. A
  /// child takes over its parent's polynomial, and adds the faults that have become far. A point
  /// goes down to a tile with few near faults, and sums these. Tiles are made when they are first
  /// needed, but the result depends on the point alone.
  class Rupture
  {
  public:
    Rupture(std::vector<PlacedFault> faults, double radius);

    /// In m, at a point of the unit sphere.
    double uplift(const Vector3 &unit) const;

    const std::vector<PlacedFault> faults;

  private:
    /// Chebyshev points along each side of a tile.
    static constexpr unsigned int n_nodes = 8;

    struct Tile
    {
      /// The polynomial at a point of the tile's panel.
      double far_uplift(double u, double v) const;

      /// Its panel, and its centre and half its side there. A panel runs from -1 to 1.
      unsigned int panel = 0;
      double u = 0, v = 0, half = 1;

      /// At the nodes, in m.
      std::array<std::array<double, n_nodes>, n_nodes> far = {};
      std::vector<unsigned int> near;
      std::array<std::unique_ptr<Tile>, 4> children;
    };

    std::unique_ptr<Tile> child_of(const Tile &parent, bool is_right, bool is_upper) const;

    double radius; ///< m
    mutable std::array<Tile, 6> panels;
  };
} // namespace rkdleg::internal
