#include "mesh/cell_values.h"

#include <deal.II/lac/la_parallel_vector.h>

namespace rkdleg::internal
{
  void CellValues::update_ghosts()
  {
    const auto &tria = mesh.triangulation();
    if (dealii::Utilities::MPI::n_mpi_processes(mesh.communicator()) == 1)
      return;

    // The mesh's own partitioner has one entry for each cell, vertex neighbours included.
    dealii::LinearAlgebra::distributed::Vector<double> column(
        tria.global_active_cell_index_partitioner().lock());
    std::vector<std::pair<std::size_t, unsigned int>> owned, ghosts;
    for (const auto &cell : tria.active_cell_iterators())
      if (!cell->is_artificial())
        (cell->is_ghost() ? ghosts : owned)
            .emplace_back(start_of(cell), column.get_partitioner()->global_to_local(
                                              cell->global_active_cell_index()));

    for (unsigned int k = 0; k < per_cell; ++k)
    {
      for (const auto &[start, entry] : owned)
        column.local_element(entry) = values[start + k];
      column.update_ghost_values();
      for (const auto &[start, entry] : ghosts)
        values[start + k] = column.local_element(entry);
    }
  }
} // namespace rkdleg::internal
