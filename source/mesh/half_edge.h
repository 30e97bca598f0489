#pragma once

#include "mesh/cubed_sphere.h"

#include <boost/container/static_vector.hpp>

namespace rkdleg::internal
{
  /// One cell's side of a face, running anticlockwise around that cell. A side that borders two
  /// finer cells is two half-edges, so every face, hanging or not, is a pair of them.
  struct HalfEdge
  {
    enum Part
    {
      first_half,
      second_half,
      whole
    };

    CubedSphere::Cell cell;
    unsigned int side; ///< as in geometry/side_frame.h
    Part part;

    /// The half-edge that is deal.II's face `face_no` of a cell, or its child `subface`.
    static HalfEdge of_face(const CubedSphere::Cell &cell, unsigned int face_no,
                            std::optional<unsigned int> subface = {});

    /// The same face from the other side. The neighbour must be owned or a ghost.
    HalfEdge opposite() const;

    /// The half-edge of the same cell that ends where this one starts.
    HalfEdge previous() const;

    /// The cell's own coordinates of the point that is a fraction t along.
    std::array<double, 2> point(double t) const;

    bool operator==(const HalfEdge &other) const
    {
      return cell == other.cell && side == other.side && part == other.part;
    }
  };

  /// Whether a side of a cell borders two finer cells.
  bool is_split(const CubedSphere::Cell &cell, unsigned int side);

  /// The four to eight half-edges of a cell, in order.
  boost::container::static_vector<HalfEdge, 8> half_edges_of(const CubedSphere::Cell &cell);

  /// The half-edges that start at the same vertex as `start`, anticlockwise: one for each cell
  /// there. That is four, or three at a hanging vertex or a cube corner. One cell must be owned.
  boost::container::static_vector<HalfEdge, 4> fan_of(const HalfEdge &start);
} // namespace rkdleg::internal
