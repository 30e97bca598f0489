#include "comparators/reference/sphere.h"

#include <deal.II/grid/grid_tools.h>

namespace rkdleg::internal::reference
{
  namespace
  {
    void create_base_mesh(Sphere &sphere, const unsigned int n)
    {
      std::vector<dealii::Point<3>> vertices;
      std::vector<dealii::CellData<2>> cells(std::size_t{n_panels} * n * n);
      for (unsigned int index = 0; index < cells.size(); ++index)
      {
        const CellAddress address = {index / (n * n), 0, n, index % n, index / n % n};
        cells[index].material_id = address.panel;
        for (unsigned int corner = 0; corner < 4; ++corner)
        {
          cells[index].vertices[corner] = vertices.size();
          vertices.emplace_back(address.position(corner % 2, corner < 2 ? 0 : 1).unit);
        }
      }
      dealii::SubCellData none;
      std::vector<unsigned int> all;
      dealii::GridTools::delete_duplicated_vertices(vertices, cells, none, all, 1e-10);
      sphere.create_triangulation(vertices, cells, none);

      // Either chart serves a seam, as they agree along it.
      for (const auto &cell : sphere.active_cell_iterators())
        cell->set_all_manifold_ids(cell->material_id());
      for (unsigned int panel = 0; panel < n_panels; ++panel)
        sphere.set_manifold(panel, chart_of(panel));
    }

    /// The cell at an address or, while the mesh is coarser, the one that holds it.
    Sphere::cell_iterator find_cell(const Sphere &sphere, const unsigned int n,
                                    const CellAddress &address)
    {
      unsigned int shift = address.level;
      Sphere::cell_iterator cell(
          &sphere, 0, (address.panel * n + (address.j >> shift)) * n + (address.i >> shift));
      while (cell->has_children() && shift-- > 0)
        cell = cell->child((address.i >> shift) % 2 + 2 * ((address.j >> shift) % 2));
      return cell;
    }
  } // namespace

  std::vector<Sphere::cell_iterator> create_sphere(Sphere &sphere,
                                                   const unsigned int cells_per_edge,
                                                   const std::vector<CellAddress> &addresses)
  {
    create_base_mesh(sphere, cells_per_edge);
    while (true)
    {
      std::vector<Sphere::cell_iterator> cells;
      for (const CellAddress &address : addresses)
      {
        cells.push_back(find_cell(sphere, cells_per_edge, address));
        if (cells.back()->level() < static_cast<int>(address.level))
          cells.back()->set_refine_flag();
      }
      if (sphere.n_active_cells() >= addresses.size())
        return cells;
      sphere.execute_coarsening_and_refinement();
    }
  }

  Metric::Metric(const unsigned int panel, const dealii::Point<3> &point) : position(point)
  {
    const dealii::Point<2> chart = chart_of(panel).pull_back(point);
    const auto gradient = chart_of(panel).push_forward_gradient(chart);
    X = std::tan(chart[0]);
    Y = std::tan(chart[1]);
    lambda = gradient.determinant();
    for (unsigned int d = 0; d < 2; ++d)
    {
      tangents[d] = gradient.transpose()[d];
      duals[d] = gradient.covariant_form().transpose()[d];
    }
  }
} // namespace rkdleg::internal::reference
