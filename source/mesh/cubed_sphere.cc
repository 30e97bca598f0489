#include "mesh/cubed_sphere.h"

#include "geometry/cell_tree.h"
#include "mesh/level_bounds.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>

namespace rkdleg::internal
{
  std::optional<unsigned int> CubedSphere::locate(const Vector3 &point,
                                                  std::array<double, 2> &inside) const
  {
    Cell cell(&tria, 0, static_cast<int>(number_of(cell_holding(point, 0, coarse_size, inside))));
    while (cell->has_children())
      cell = cell->child(descend(inside));
    return cell->is_locally_owned() ? std::optional(index_of(cell)) : std::nullopt;
  }

  boost::container::static_vector<unsigned int, 8> vertices_of(const CubedSphere::Cell &cell)
  {
    boost::container::static_vector<unsigned int, 8> vertices;
    for (unsigned int k = 0; k < 4; ++k)
    {
      vertices.push_back(cell->vertex_index(k));
      if (cell->face(k)->has_children())
        vertices.push_back(cell->face(k)->child(0)->vertex_index(1));
    }
    return vertices;
  }

  std::vector<std::uint64_t> CubedSphere::cells_by_level() const
  {
    std::vector<std::uint64_t> counts(max_levels + 1);
    for (unsigned int cell = 0; cell < n_owned_cells(); ++cell)
      ++counts[address(cell).level];
    MPI_Allreduce(MPI_IN_PLACE, counts.data(), max_levels + 1, MPI_UINT64_T, MPI_SUM, ranks);
    while (counts.back() == 0)
      counts.pop_back();
    return counts;
  }

  Corners CubedSphere::corners() const
  {
    // Bilinear elements have one unknown at each vertex, and each rank's follow the last rank's.
    dealii::DoFHandler<2> dofs(tria);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    const dealii::IndexSet &own = dofs.locally_owned_dofs();

    Corners result = {std::vector<Position>(own.n_elements()),
                      std::vector<std::array<unsigned int, 4>>(n_owned_cells())};
    for (unsigned int index = 0; index < n_owned_cells(); ++index)
    {
      const dealii::DoFHandler<2>::active_cell_iterator own_cell(&tria, cell(index)->level(),
                                                                 cell(index)->index(), &dofs);
      for (unsigned int k = 0; k < 4; ++k)
      {
        const unsigned int vertex = std::array{0, 1, 3, 2}[k],
                           number = own_cell->vertex_dof_index(vertex, 0);
        result.of_cells[index][k] = number;
        if (own.is_element(number))
          result.positions[own.index_within_set(number)] =
              address(index).position(vertex % 2, vertex < 2 ? 0 : 1);
      }
    }
    return result;
  }
} // namespace rkdleg::internal
