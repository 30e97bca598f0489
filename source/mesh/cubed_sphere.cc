#include "mesh/cubed_sphere.h"
#include "geometry/panel_chart.h"

#include <map>

namespace rkdleg::internal
{
  namespace
  {
    /// Cell (i, j) of a panel gets the index (panel n + j) n + i. The vertices lie on an oblique
    /// view of the cube, only so that they are distinct.
    void create_cube(dealii::Triangulation<2> &tria, const unsigned int n)
    {
      std::map<std::array<long, 3>, unsigned int> numbers;
      std::vector<dealii::Point<2>> vertices;
      const auto vertex_at = [&](const PanelChart &chart, const double i, const double j)
      {
        const Vector3 r = n * chart.centre + (2 * i - n) * chart.first + (2 * j - n) * chart.second;
        const auto [entry, is_new] = numbers.emplace(
            std::array{std::lround(r[0]), std::lround(r[1]), std::lround(r[2])}, vertices.size());
        if (is_new)
          vertices.emplace_back(r[0] + r[2] / pi, r[1] + r[2] / (pi * pi));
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
    }
  } // namespace

  unsigned int CubedSphere::coarse_cells_per_edge(unsigned int cells_per_edge)
  {
    while (cells_per_edge % 2 == 0)
      cells_per_edge /= 2;
    return cells_per_edge;
  }

  CubedSphere::CubedSphere(const MPI_Comm communicator, const unsigned int cells_per_edge)
      : tria(communicator), base_size(cells_per_edge),
        coarse_size(coarse_cells_per_edge(cells_per_edge))
  {
    while (coarse_size << base_level < base_size)
      ++base_level;
    create_cube(tria, coarse_size);
    tria.refine_global(base_level);
    number_cells();
  }

  CellAddress CubedSphere::address(const Cell &cell) const
  {
    const auto [i, j] = squares[cell->level()][cell->index()];
    return {cell->material_id(), cell->level() - base_level, coarse_size << cell->level(), i, j};
  }

  unsigned int CubedSphere::place_on_curve(const unsigned int panel, const unsigned int i,
                                           const unsigned int j) const
  {
    const unsigned int coarse =
        (panel * coarse_size + (j >> base_level)) * coarse_size + (i >> base_level);
    unsigned int place = tria.get_coarse_cell_to_p4est_tree_permutation()[coarse];
    for (unsigned int shift = base_level; shift-- > 0;)
      place = 4 * place + (i >> shift) % 2 + 2 * ((j >> shift) % 2);
    return place;
  }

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

  void CubedSphere::refine_and_coarsen()
  {
    tria.execute_coarsening_and_refinement();
    number_cells();
  }

  void CubedSphere::number_cells()
  {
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
} // namespace rkdleg::internal
