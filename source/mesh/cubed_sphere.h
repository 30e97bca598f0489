#pragma once

#include "mesh/forest.h"

#include <boost/container/static_vector.hpp>

#include <optional>

namespace rkdleg::internal
{
  /// The solver's mesh. It lies in the plane, so its cells' own geometry means nothing.
  class CubedSphere : public Forest<2>
  {
  public:
    using Forest::Forest;

    /// How many cells of the base mesh precede this one along the curve, on all ranks.
    unsigned int place_in_base_mesh(const unsigned int panel, const unsigned int i,
                                    const unsigned int j) const
    {
      return place_on_curve({panel, 0, base_size, i, j}, base_size);
    }

    /// The cell that holds a point, if this rank owns it. Every point has exactly one cell, and it
    /// does not depend on the ranks. `inside` becomes the cell's own coordinates of the point.
    std::optional<unsigned int> locate(const Vector3 &point, std::array<double, 2> &inside) const;

    /// All ranks must call it.
    Corners corners() const;

    /// On all ranks together, from level 0 to the finest that has a cell. All ranks must call it.
    std::vector<std::uint64_t> cells_by_level() const;
  };

  /// The indices of a cell's corners, and of the vertices that hang on its sides.
  boost::container::static_vector<unsigned int, 8> vertices_of(const CubedSphere::Cell &cell);

  /// An order of cells that does not depend on the ranks, with finer cells first. Taking the
  /// states of a face or vertex in this order makes even the rounding independent of the ranks.
  inline bool precedes(const CellAddress &a, const CellAddress &b)
  {
    return std::tie(b.level, a.panel, a.j, a.i) < std::tie(a.level, b.panel, b.j, b.i);
  }
} // namespace rkdleg::internal
