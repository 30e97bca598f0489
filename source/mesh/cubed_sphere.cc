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

  const Patch &CubedSphere::patch() const
  {
    if (std::exchange(generation_of_patch, generation()) != generation())
      own_patch = make_patch();
    return *own_patch;
  }

  Patch CubedSphere::make_patch() const
  {
    const auto id_of = [&](const Cell &one)
    { return place_on_curve(address(one), std::uint64_t{base_size} << max_levels); };
    std::vector<Cell> members;
    members.reserve(tria.n_active_cells());
    for (unsigned int index = 0; index < n_owned_cells(); ++index)
      members.push_back(cell(index));
    if (size_of(ranks) > 1)
      for (const auto &one : tria.active_cell_iterators())
        if (one->is_ghost())
          members.emplace_back(one);
    std::sort(members.begin() + n_owned_cells(), members.end(),
              [&](const Cell &a, const Cell &b) { return id_of(a) < id_of(b); });

    std::vector<unsigned int> places(tria.n_active_cells(), Patch::none);
    std::vector<Patch::Cell> cells(members.size());
    for (unsigned int index = 0; index < members.size(); ++index)
    {
      const Cell &one = members[index];
      places[one->active_cell_index()] = index;
      cells[index] = {id_of(one), address(one), static_cast<int>(one->subdomain_id()), {}, {}};
    }

    // Each face is linked from its finer side. Sides 2 and 3 run against the coordinates.
    for (unsigned int index = 0; index < members.size(); ++index)
      for (unsigned int face = 0; face < n_sides; ++face)
      {
        const Cell &one = members[index], other = one->neighbor(face);
        const auto side = static_cast<std::uint8_t>(side_of_face(face));
        cells[index].is_split[side] = other->has_children();
        if (other->has_children())
          continue;
        const unsigned int across = places[other->active_cell_index()];
        if (across == Patch::none)
          continue;
        Patch::Cell::Opposite &opposite = cells[index].opposites[std::size_t{2} * side];
        opposite.cell = across;
        if (other->level() == one->level())
        {
          opposite.side = side_of_face(one->neighbor_of_neighbor(face));
          continue;
        }
        const auto [other_face, subface] = one->neighbor_of_coarser_neighbor(face);
        opposite.side = side_of_face(other_face);
        opposite.part = static_cast<HalfEdge::Part>(opposite.side < 2 ? subface : 1 - subface);
        cells[across].opposites[2 * opposite.side + opposite.part] = {index, side};
      }
    return {ranks, std::move(cells), n_owned_cells()};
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
