#include "mesh/forest.h"
#include "geometry/panel_chart.h"

#include <deal.II/grid/tria_description.h>

#include <p4est_base.h>

#include <map>

namespace rkdleg::internal
{
  namespace
  {
    /// Cell (i, j) of a panel gets the index (panel n + j) n + i.
    template <int spacedim>
    void create_cube(dealii::Triangulation<2, spacedim> &tria, const unsigned int n)
    {
      std::map<std::array<long, 3>, unsigned int> numbers;
      std::vector<dealii::Point<spacedim>> vertices;
      const auto vertex_at = [&](const PanelChart &chart, const double i, const double j)
      {
        const Vector3 r = n * chart.centre + (2 * i - n) * chart.first + (2 * j - n) * chart.second;
        const auto [entry, is_new] = numbers.emplace(
            std::array{std::lround(r[0]), std::lround(r[1]), std::lround(r[2])}, vertices.size());
        if (!is_new)
          return entry->second;

        // In the plane they lie on an oblique view of the cube, only so that they are distinct.
        if constexpr (spacedim == 2)
          vertices.emplace_back(r[0] + r[2] / pi, r[1] + r[2] / (pi * pi));
        else
          vertices.push_back(
              chart.push_forward({(2 * i - n) * pi / 4 / n, (2 * j - n) * pi / 4 / n}));
        return entry->second;
      };

      std::vector<dealii::CellData<2>> cells;
      for (unsigned int panel = 0; panel < n_panels; ++panel)
        for (unsigned int j = 0; j < n; ++j)
          for (unsigned int i = 0; i < n; ++i)
          {
            const PanelChart &chart = chart_of(panel);
            dealii::CellData<2> &cell = cells.emplace_back();
            cell.material_id = panel;
            cell.vertices = {vertex_at(chart, i, j), vertex_at(chart, i + 1, j),
                             vertex_at(chart, i, j + 1), vertex_at(chart, i + 1, j + 1)};
          }
      tria.create_triangulation(vertices, cells, dealii::SubCellData());

      if constexpr (spacedim == 3)
      {
        // Either chart serves a seam, as they agree along it.
        for (const auto &cell : tria.active_cell_iterators())
          cell->set_all_manifold_ids(cell->material_id());
        for (unsigned int panel = 0; panel < n_panels; ++panel)
          tria.set_manifold(panel, chart_of(panel));
      }
    }
  } // namespace

  template <int spacedim>
  unsigned int Forest<spacedim>::coarse_cells_per_edge(unsigned int cells_per_edge)
  {
    Assert(cells_per_edge > 0, dealii::ExcZero());
    while (cells_per_edge % 2 == 0)
      cells_per_edge /= 2;
    return cells_per_edge;
  }

  template <int spacedim>
  Forest<spacedim>::Forest(const MPI_Comm communicator, const unsigned int cells_per_edge)
      : ranks(communicator), tria(communicator), base_size(cells_per_edge),
        coarse_size(coarse_cells_per_edge(cells_per_edge))
  {
    // MPI_InitFinalize does this. After a plain MPI_Init, p4est would print its whole log.
    if (p4est_package_id < 0)
      p4est_init(nullptr, SC_LP_SILENT);

    while (coarse_size << base_level < base_size)
      ++base_level;
    create_cube(tria, coarse_size);
    tria.refine_global(base_level);
    number_cells();
  }

  template <int spacedim>
  Forest<spacedim>::Forest(const Forest &other)
      : ranks(other.ranks), tria(ranks), base_size(other.base_size), coarse_size(other.coarse_size),
        base_level(other.base_level)
  {
    tria.copy_triangulation(other.tria);
    number_cells();
  }

  template <int spacedim>
  CellAddress Forest<spacedim>::address(const Cell &cell) const
  {
    AssertIndexRange(static_cast<std::size_t>(cell->level()), squares.size());
    AssertIndexRange(static_cast<std::size_t>(cell->index()), squares[cell->level()].size());
    const auto [i, j] = squares[cell->level()][cell->index()];
    return {cell->material_id(), cell->level() - base_level, coarse_size << cell->level(), i, j};
  }

  template <int spacedim>
  typename Forest<spacedim>::Cell Forest<spacedim>::cell_at(const CellAddress &address) const
  {
    unsigned int shift = base_level + address.level;
    Cell cell(&tria, 0,
              static_cast<int>((address.panel * coarse_size + (address.j >> shift)) * coarse_size +
                               (address.i >> shift)));
    while (shift-- > 0 && cell->has_children())
      cell = cell->child((address.i >> shift & 1) + 2 * (address.j >> shift & 1));
    return cell;
  }

  template <int spacedim>
  std::uint64_t Forest<spacedim>::place_on_curve(const CellAddress &address,
                                                 const std::uint64_t size) const
  {
    // p4est orders the coarse cells in its own way, and the cells within each in the Z order.
    const std::uint64_t i = address.i * size / address.size, j = address.j * size / address.size;
    std::uint64_t span = size / coarse_size;
    const std::size_t coarse = (address.panel * coarse_size + j / span) * coarse_size + i / span;
    std::uint64_t place = tria.get_coarse_cell_to_p4est_tree_permutation()[coarse];
    while ((span /= 2) > 0)
      place = 4 * place + ((i & span) != 0 ? 1 : 0) + ((j & span) != 0 ? 2 : 0);
    return place;
  }

  template <int spacedim>
  void Forest<spacedim>::refine_and_coarsen()
  {
    tria.execute_coarsening_and_refinement();
    number_cells();
  }

  template <int spacedim>
  void Forest<spacedim>::number_cells()
  {
    ++n_numberings;
    squares.resize(tria.n_levels());
    for (unsigned int level = 0; level < tria.n_levels(); ++level)
      squares[level].resize(tria.n_raw_cells(level));
    owned.clear();
    owned.reserve(tria.n_locally_owned_active_cells());
    indices.assign(tria.n_active_cells(), dealii::numbers::invalid_unsigned_int);

    const auto visit = [&](const auto &self, const Cell &cell, const unsigned int i,
                           const unsigned int j) -> void
    {
      squares[cell->level()][cell->index()] = {i, j};
      if (cell->has_children())
        for (unsigned int c = 0; c < 4; ++c)
          self(self, cell->child(c), 2 * i + c % 2, 2 * j + c / 2);
      else if (cell->is_locally_owned())
      {
        indices[cell->active_cell_index()] = owned.size();
        owned.push_back({cell->level(), cell->index()});
      }
    };
    // A coarse cell's index() keeps the order of creation; its CellId does not.
    for (const unsigned int index : tria.get_p4est_tree_to_coarse_cell_permutation())
      visit(visit, Cell(&tria, 0, static_cast<int>(index)), index % coarse_size,
            index / coarse_size % coarse_size);
    AssertDimension(owned.size(), tria.n_locally_owned_active_cells());
  }

  template class Forest<2>;
  template class Forest<3>;
} // namespace rkdleg::internal
