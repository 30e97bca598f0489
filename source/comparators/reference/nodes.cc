#include "comparators/reference/nodes.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>

namespace rkdleg::internal::reference
{
  namespace
  {
    Vector3 given_wind(const Case &flow_case, const Vector3 &position, const double time)
    {
      const Case::Batch wind = flow_case.prescribed_wind(Case::Batch(position), time);
      return Vector3({wind[0][0], wind[1][0], wind[2][0]});
    }
  } // namespace

  NodeGrid::NodeGrid(const Problem &problem, const Dofs &dofs,
                     const std::vector<CellAddress> &addresses)
      : problem(problem), n(problem.space.storage.n_nodes), to_half{{{n, n}, {n, n}}}, slopes(n, n),
        shapes(n * n, dofs.get_fe().n_dofs_per_cell())
  {
    const dealii::QGaussLobatto<1> line(n);
    const dealii::Quadrature<2> points(line);
    weights = line.get_weights();
    const auto lagrange = dealii::Polynomials::generate_complete_Lagrange_basis(line.get_points());
    for (unsigned int point = 0; point < n; ++point)
      for (unsigned int i = 0; i < n; ++i)
      {
        const double x = line.point(point)[0];
        std::vector<double> value_and_slope(2);
        lagrange[i].value(x, value_and_slope);
        slopes(point, i) = value_and_slope[1];
        for (const unsigned int half : {0, 1})
          to_half[half](point, i) = lagrange[i].value((half + x) / 2);
      }
    for (unsigned int node = 0; node < n * n; ++node)
      for (unsigned int mode = 0; mode < shapes.n(); ++mode)
        shapes(node, mode) = dofs.get_fe().shape_value(mode, points.point(node));

    for (const auto &cell : dofs.active_cell_iterators())
    {
      const unsigned int index = cell->active_cell_index();
      const CellAddress &address = addresses[index];
      GridCell &own = cells.emplace_back();
      own.width = address.width();
      own.indices.resize(shapes.n());
      cell->get_dof_indices(own.indices);
      for (const dealii::Point<2> &point : points.get_points())
        own.metrics.emplace_back(address.panel,
                                 dealii::Point<3>(address.position(point[0], point[1]).unit));

      for (const unsigned int side : cell->face_indices())
        if (const auto other = cell->neighbor(side); cell->neighbor_is_coarser(side))
        {
          const auto [other_side, half] = cell->neighbor_of_coarser_neighbor(side);
          faces.push_back({{{index, side}, {other->active_cell_index(), other_side, half}}});
        }
        else if (other->is_active() && other->active_cell_index() < index)
          faces.push_back(
              {{{index, side}, {other->active_cell_index(), cell->neighbor_of_neighbor(side)}}});
    }
  }

  std::vector<double> NodeGrid::values(const dealii::Vector<double> &component,
                                       const unsigned int cell) const
  {
    std::vector<double> result(shapes.m());
    for (unsigned int node = 0; node < shapes.m(); ++node)
      for (unsigned int mode = 0; mode < shapes.n(); ++mode)
        result[node] += shapes(node, mode) * component[cells[cell].indices[mode]];
    return result;
  }

  void NodeGrid::add_projection(dealii::Vector<double> &component, const unsigned int cell,
                                const unsigned int node, const double value) const
  {
    for (unsigned int mode = 0; mode < shapes.n(); ++mode)
      component[cells[cell].indices[mode]] +=
          weights[node % n] * weights[node / n] * shapes(node, mode) * value;
  }

  void NodeGrid::add_momentum(Fields &fields, const unsigned int cell, const unsigned int node,
                              const Vector3 &momentum) const
  {
    for (const unsigned int axis : {0, 1})
      add_projection(fields.block(lambda_hu + axis), cell, node,
                     momentum * cells[cell].metrics[node].duals[axis]);
  }

  AtNodes<NodeState> NodeGrid::states(const Fields &fields, const double time) const
  {
    const Case &flow_case = *problem.flow_case;
    const bool balanced = problem.form == Form::balanced;
    AtNodes<NodeState> result(cells.size());
    for (unsigned int cell = 0; cell < cells.size(); ++cell)
    {
      std::vector<std::vector<double>> U(fields.n_blocks());
      for (unsigned int c = 0; c < U.size(); ++c)
        U[c] = values(fields.block(c), cell);
      for (unsigned int node = 0; node < n * n; ++node)
      {
        const Metric &metric = cells[cell].metrics[node];
        const double mass = U[lambda_h][node];
        NodeState &state = result[cell].emplace_back();
        state.area = balanced ? U[lambda][node] : metric.lambda;
        state.depth = mass / state.area;
        state.bottom =
            balanced ? U[lambda_b][node] / state.area : flow_case.bottom(Position(metric.position));
        state.velocity = flow_case.prescribes_wind() ? given_wind(flow_case, metric.position, time)
                                                     : (U[lambda_hu][node] * metric.tangents[0] +
                                                        U[lambda_hv][node] * metric.tangents[1]) /
                                                           mass;
        for (unsigned int c = first_tracer; c < U.size(); ++c)
          state.tracers.push_back(U[c][node] / mass);
      }
    }
    return result;
  }
} // namespace rkdleg::internal::reference
