#pragma once

#include <rkdleg/geometry/cell_address.h>

#include <deal.II/distributed/tria.h>

#include <boost/container/static_vector.hpp>

#include <optional>

namespace rkdleg::internal
{
  /// The cubed sphere on p4est: a two-dimensional mesh with the closed topology of a cube, so that
  /// seams are ordinary inner faces.
  ///
  /// Only the topology is real. A cell's vertex(), center(), measure() and diameter() mean nothing:
  /// its geometry comes from its address and its panel's chart.
  class CubedSphere
  {
  public:
    using Triangulation = dealii::parallel::distributed::Triangulation<2>;
    using Cell = dealii::Triangulation<2>::cell_iterator;

    /// The mesh of 6 N^2 cells.
    CubedSphere(MPI_Comm communicator, unsigned int cells_per_edge);

    /// The n of N = n 2^r, with n odd. Every rank holds all 6 n^2 coarse cells.
    static unsigned int coarse_cells_per_edge(unsigned int cells_per_edge);

    MPI_Comm communicator() const { return tria.get_communicator(); }
    unsigned int cells_per_edge() const { return base_size; }
    std::size_t n_global_cells() const { return tria.n_global_active_cells(); }

    /// This rank's cells are numbered from 0, along the space-filling curve.
    unsigned int n_owned_cells() const { return owned.size(); }
    Cell cell(const unsigned int index) const { return {&tria, owned[index][0], owned[index][1]}; }
    unsigned int index_of(const Cell &cell) const { return indices[cell->active_cell_index()]; }

    CellAddress address(const unsigned int index) const { return address(cell(index)); }

    /// Of any cell that is no coarser than the base mesh.
    CellAddress address(const Cell &cell) const;

    /// How many cells of the base mesh precede this one along the curve, on all ranks.
    unsigned int place_on_curve(unsigned int panel, unsigned int i, unsigned int j) const;

    /// The cell that holds a point, if this rank owns it. Every point has exactly one cell, and it
    /// does not depend on the ranks. `inside` becomes the cell's own coordinates of the point.
    std::optional<unsigned int> locate(const Vector3 &point, std::array<double, 2> &inside) const;

    /// All ranks must call it.
    Corners corners() const;

    const Triangulation &triangulation() const { return tria; }

    /// For attaching data. Change the mesh only through refine_and_coarsen().
    Triangulation &triangulation() { return tria; }

    /// Carries out the cells' flags, and shares the cells out anew.
    void refine_and_coarsen();

  private:
    void number_cells();

    Triangulation tria;
    unsigned int base_size, coarse_size, base_level = 0;

    /// Column and row of each cell in its panel, by level and index.
    std::vector<std::vector<std::array<unsigned int, 2>>> squares;

    /// Level and index of each owned cell, and the inverse, by active cell index.
    std::vector<std::array<int, 2>> owned;
    std::vector<unsigned int> indices;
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
