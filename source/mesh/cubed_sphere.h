#pragma once

#include "mesh/forest.h"
#include "mesh/patch.h"

namespace rkdleg::internal
{
  /// The solver's mesh. It lies in the plane, so its cells' own geometry means nothing.
  class CubedSphere : public Forest<2>
  {
  public:
    using Forest::Forest;
    CubedSphere(const CubedSphere &other) : Forest(other) {}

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

    /// This rank's cells, with their indices, and its ghosts. It lasts until the mesh changes.
    const Patch &patch() const;

    /// The side that is this face of a cell in deal.II.
    static unsigned int side_of_face(const unsigned int face)
    {
      return std::array{3U, 1U, 0U, 2U}[face];
    }

  private:
    Patch make_patch() const;

    /// With the generation() of the mesh that it shows.
    mutable std::optional<Patch> own_patch;
    mutable std::uint64_t generation_of_patch = 0;
  };
} // namespace rkdleg::internal
