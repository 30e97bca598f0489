#include "mesh/cubed_sphere.h"

#include "geometry/panel_chart.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>

namespace rkdleg::internal
{
  std::optional<unsigned int> CubedSphere::locate(const Vector3 &point,
                                                  std::array<double, 2> &inside) const
  {
    const unsigned int panel = panel_of(point);
    const dealii::Point<2> chart = chart_of(panel).pull_back(dealii::Point<3>(point));
    const auto take_whole_part =
        [&](const unsigned int d, const double scaled, const unsigned int n)
    {
      const double whole = std::clamp(std::floor(scaled), 0., n - 1.);
      inside[d] = std::clamp(scaled - whole, 0., 1.);
      return static_cast<unsigned int>(whole);
    };

    const unsigned int n = coarse_size;
    const unsigned int i = take_whole_part(0, (chart[0] * (2 / pi) + 0.5) * n, n);
    const unsigned int j = take_whole_part(1, (chart[1] * (2 / pi) + 0.5) * n, n);
    Cell cell(&tria, 0, static_cast<int>((panel * n + j) * n + i));
    while (cell->has_children())
      cell = cell->child(take_whole_part(0, 2 * inside[0], 2) +
                         2 * take_whole_part(1, 2 * inside[1], 2));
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
