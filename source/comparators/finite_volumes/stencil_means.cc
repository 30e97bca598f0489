#include "comparators/finite_volumes/stencil_means.h"
#include "geometry/panel_chart.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <map>
#include <set>

namespace rkdleg::internal
{
  namespace
  {
    /// A panel, and a column and a row that may lie outside it.
    using Square = std::array<int, 3>;

    /// The mean of a ghost, from the polynomials that have the means of the real cells around its
    /// Gauss points. Each polynomial's cells are shifted to lie in one panel.
    class GhostInterpolation
    {
    public:
      GhostInterpolation(const CubedSphere &mesh, const unsigned int width)
          : mesh(mesh), n(mesh.cells_per_edge()), width(width), rule(width / 2 + 1)
      {
        std::vector<dealii::Point<1>> edges(width + 1);
        for (unsigned int k = 0; k <= width; ++k)
          edges[k][0] = k;
        lagrange = dealii::Polynomials::generate_complete_Lagrange_basis(edges);
      }

      /// By the real cells' places on the curve.
      std::map<unsigned int, StencilMeans::Share> operator()(const Square &ghost) const
      {
        std::map<unsigned int, StencilMeans::Share> shares;
        const double spacing = pi / 2 / n;
        for (unsigned int q = 0; q < rule.size(); ++q)
        {
          const dealii::Point<2> here((ghost[1] + rule.point(q)[0]) * spacing - pi / 4,
                                      (ghost[2] + rule.point(q)[1]) * spacing - pi / 4);
          const dealii::Point<3> point = chart_of(ghost[0]).push_forward(here);
          const unsigned int panel = panel_of(point);
          const dealii::Point<2> there = chart_of(panel).pull_back(point);

          const auto to = chart_of(ghost[0]).push_forward_gradient(here);
          const auto from = chart_of(panel).push_forward_gradient(there).transpose();
          const auto duals = to.covariant_form().transpose();
          const dealii::Tensor<2, 2> change(
              {{duals[0] * from[0], duals[0] * from[1]}, {duals[1] * from[0], duals[1] * from[1]}});
          const double density = rule.weight(q) / dealii::determinant(change);

          const auto [first_i, along_x] = weights_at((there[0] + pi / 4) / spacing);
          const auto [first_j, along_y] = weights_at((there[1] + pi / 4) / spacing);
          for (unsigned int j = 0; j < width; ++j)
            for (unsigned int i = 0; i < width; ++i)
            {
              auto &share = shares[mesh.place_in_base_mesh(panel, first_i + i, first_j + j)];
              share.scalar += density * along_x[i] * along_y[j];
              share.vector += density * along_x[i] * along_y[j] * change;
            }
        }
        return shares;
      }

    private:
      /// The first of a line's cells, and what each one's mean adds to the value at `position`, in
      /// cells. That is the slope of the polynomial through their running sums.
      std::pair<unsigned int, std::vector<double>> weights_at(const double position) const
      {
        const double first =
            std::clamp(std::floor(position - (width - 1) / 2.), 0., 1. * n - width);
        std::vector<double> weights(width), value_and_slope(2);
        for (unsigned int edge = 1; edge <= width; ++edge)
        {
          lagrange[edge].value(position - first, value_and_slope);
          for (unsigned int cell = 0; cell < edge; ++cell)
            weights[cell] += value_and_slope[1];
        }
        return {static_cast<unsigned int>(first), weights};
      }

      const CubedSphere &mesh;
      unsigned int n, width;
      dealii::QGauss<2> rule;
      std::vector<dealii::Polynomials::Polynomial<double>> lagrange;
    };
  } // namespace

  StencilMeans::StencilMeans(const CubedSphere &mesh, const unsigned int radius)
      : width(2 * radius + 1)
  {
    // At first, offsets are global indices, and ghosts follow all the real cells.
    const unsigned int n = mesh.cells_per_edge(), n_real = per_cell * mesh.n_global_cells();
    const GhostInterpolation interpolation(mesh, width);
    std::map<Square, unsigned int> ghosts;
    const auto index_of = [&](const unsigned int panel, const unsigned int i, const unsigned int j)
    {
      if (i < n && j < n) // negative ones have wrapped around
        return per_cell * mesh.place_in_base_mesh(panel, i, j);
      const Square square = {static_cast<int>(panel), static_cast<int>(i), static_cast<int>(j)};
      const auto [ghost, is_new] = ghosts.emplace(square, n_real + per_cell * ghosts.size());
      if (is_new)
        for (const auto &[place, share] : interpolation(square))
          terms.push_back({per_cell * place, ghost->second, share});
      return ghost->second;
    };
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
    {
      const CellAddress address = mesh.address(cell);
      for (unsigned int k = 0; k < width * width; ++k)
        offsets.push_back(index_of(address.panel, address.i + k % width - radius,
                                   address.j + k / width - radius));
    }

    const auto each_index = [&](const auto &visit)
    {
      std::for_each(offsets.begin(), offsets.end(), visit);
      for (Term &term : terms)
      {
        visit(term.from);
        visit(term.to);
      }
    };
    dealii::IndexSet own(n_real), others(n_real);
    if (mesh.n_owned_cells() > 0)
    {
      const unsigned int first = offset(0, width * width / 2);
      own.add_range(first, first + per_cell * mesh.n_owned_cells());
    }
    std::set<unsigned int> wanted;
    each_index(
        [&](const unsigned int index)
        {
          if (index < n_real && !own.is_element(index))
            wanted.insert(index);
        });
    for (const unsigned int index : wanted)
      others.add_range(index, index + per_cell);
    exchanged.reinit(own, others, mesh.communicator());

    const unsigned int n_local = own.n_elements() + others.n_elements();
    each_index(
        [&](unsigned int &index)
        {
          index = index < n_real ? exchanged.get_partitioner()->global_to_local(index)
                                 : index - n_real + n_local;
        });
    all.resize(n_local + per_cell * ghosts.size());
  }

  void StencilMeans::update()
  {
    exchanged.update_ghost_values();
    const auto &partitioner = *exchanged.get_partitioner();
    const std::size_t n_local = partitioner.locally_owned_size() + partitioner.n_ghost_indices();
    std::fill(std::copy_n(exchanged.begin(), n_local, all.begin()), all.end(), 0.);
    for (const auto &[from, to, share] : terms)
    {
      const dealii::Tensor<1, 2> vector =
          share.vector * dealii::Tensor<1, 2>({all[from + 1], all[from + 2]});
      all[to] += share.scalar * all[from];
      all[to + 1] += vector[0];
      all[to + 2] += vector[1];
      all[to + 3] += share.scalar * all[from + 3];
    }
  }
} // namespace rkdleg::internal
