#pragma once

#include "base/compatibility.h"

#include <rkdleg/geometry/cell_address.h>

#include <deal.II/distributed/tria.h>

namespace rkdleg::internal
{
  /// At 8, the highest degree, the traces of this mesh just fit deal.II's 32-bit indices.
  constexpr int max_cells_per_edge = 2048;

  /// The cells of the cubed sphere on p4est, with the closed topology of a cube, so that seams are
  /// ordinary inner faces.
  ///
  /// In space (spacedim = 3) it is the unit sphere. In the plane, which MatrixFree needs, only the
  /// topology is real: a cell's vertex(), center(), measure() and diameter() mean nothing, and its
  /// geometry comes from its address.
  template <int spacedim>
  class Forest
  {
  public:
    using Triangulation = dealii::parallel::distributed::Triangulation<2, spacedim>;
    using Cell = typename dealii::Triangulation<2, spacedim>::cell_iterator;

    /// The mesh of 6 N^2 cells.
    Forest(MPI_Comm communicator, unsigned int cells_per_edge);

    /// Each rank gets the same cells as it has of the other.
    Forest(const Forest &other);

    /// The n of N = n 2^r, with n odd. Every rank holds all 6 n^2 coarse cells.
    static unsigned int coarse_cells_per_edge(unsigned int cells_per_edge);

    MPI_Comm communicator() const { return ranks; }
    unsigned int cells_per_edge() const { return base_size; }
    std::size_t n_global_cells() const { return tria.n_global_active_cells(); }

    /// This rank's cells are numbered from 0, along the space-filling curve.
    unsigned int n_owned_cells() const { return owned.size(); }

    Cell cell(const unsigned int index) const
    {
      AssertIndexRange(index, owned.size());
      return {&tria, owned[index][0], owned[index][1]};
    }

    unsigned int index_of(const Cell &cell) const
    {
      Assert(cell->is_active() && cell->is_locally_owned(),
             dealii::ExcMessage("Only this rank's active cells have an index."));
      return indices[cell->active_cell_index()];
    }

    CellAddress address(const unsigned int index) const { return address(cell(index)); }

    /// The level is of use only if the cell is no coarser than the base mesh.
    CellAddress address(const Cell &cell) const;

    /// The cell with this address or, if this rank does not have it, its finest ancestor.
    Cell cell_at(const CellAddress &address) const;

    /// Were the mesh uniform with `size` cells on an edge, how many would precede the first that
    /// lies in this cell, along the curve and on all ranks. `size` is N times a power of two.
    std::uint64_t place_on_curve(const CellAddress &address, std::uint64_t size) const;

    const Triangulation &triangulation() const { return tria; }

    /// For attaching data. Change the mesh only through refine_and_coarsen().
    Triangulation &triangulation() { return tria; }

    /// Carries out the cells' flags, and shares the cells out anew.
    void refine_and_coarsen();

    /// Brings the addresses and indices up to date with the triangulation.
    void number_cells();

    /// How often that has been done.
    std::uint64_t generation() const { return n_numberings; }

  protected:
    MPI_Comm ranks;
    Triangulation tria;
    unsigned int base_size, coarse_size, base_level = 0;

  private:
    std::uint64_t n_numberings = 0;

    /// Column and row of each cell in its panel, by level and index.
    std::vector<std::vector<std::array<unsigned int, 2>>> squares;

    /// Level and index of each owned cell, and the inverse, by active cell index.
    std::vector<std::array<int, 2>> owned;
    std::vector<unsigned int> indices;
  };
} // namespace rkdleg::internal
