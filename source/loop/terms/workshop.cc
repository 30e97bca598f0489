#include "loop/terms/workshop.h"
#include "geometry/panel_chart.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Workshop::Workshop(const Solution &solution, Sweep &sweep, std::unique_ptr<NodeKernel> kernel)
      : problem(solution.problem), mesh(solution.mesh), sweep(sweep), kernel(std::move(kernel)),
        at(problem.working_basis().n_nodes, problem.working_basis().space),
        n(problem.working_basis().n_nodes), n_points(n * n),
        n_modes(problem.working_basis().n_modes),
        keeps_water(problem.may_add_water() && (problem.has_limiter || problem.tracers.size() > 0)),
        added(1 + problem.tracers.size(), Pack(0.)),
        room(problem.n_unknown_components() * n_points), bottoms(n_batches(), n_points),
        areas(n_batches(), 1)
  {
    work.ratios.resize(problem.tracers.size() * n_points);
    for (std::size_t q = 0; q < n_points; ++q)
      node_weights.push_back(problem.working_basis().weights[q % n] *
                             problem.working_basis().weights[q / n]);
    for (unsigned int point = 0; point < n_sides * n; ++point)
    {
      const auto [qx, qy] = node_on_side(point / n, point % n, n);
      side_nodes.push_back(qy * n + qx);
    }

    for (unsigned int batch = 0; batch < n_batches(); ++batch)
    {
      const Schedule::Cells &cells = sweep.schedule.cell_batches()[batch];
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        if (lane < Schedule::distinct(cells).size())
          (*areas[batch])[lane] = square(mesh.address(cells[lane]).width() * problem.planet.radius);
        const NodalValues heights = solution.bottom_at_working_nodes(cells[lane]);
        for (std::size_t q = 0; q < n_points; ++q)
        {
          bottoms[batch][q][lane] = heights[q];
          is_flat = is_flat && heights[q] == 0;
        }
      }
    }
    if (is_flat)
      bottoms = NodeTable(1, n_points);
  }

  void Workshop::each_position(
      const unsigned int batch,
      const std::function<void(unsigned int, unsigned int, const Position &)> &visit) const
  {
    const std::vector<double> &nodes = problem.working_basis().nodes;
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
    {
      const CellAddress address = mesh.address(sweep.schedule.cell_batches()[batch][lane]);
      const GnomonicGrid grid(address, nodes, nodes);
      for (unsigned int q = 0; q < n_points; ++q)
        visit(lane, q, Position(chart_of(address.panel).point(grid.X[q % n], grid.Y[q / n])));
    }
  }

  void Workshop::take_state(const CellBatch &batch, const Pack *modes, const unsigned int n_ratios)
  {
    const Pack *const U = kernel->to_nodes(modes, n_flow_components + n_ratios, room.data()),
                      *const over_lambda = batch.geometry + at.over_lambda;
    work.unknowns = U;
    const std::size_t count = n_points;
    const Pack least = least_mass;
    const Pack *const tracers = U + n_flow_components * count;
    Pack *const ratios = work.ratios.data();
    NodeWork &to = work;
    for (std::size_t q = 0; q < count; ++q)
    {
      const Pack mass = U[q], inverse = if_less(least, mass, 1. / std::max(mass, least), Pack(0.));
      to.depth[q] = depth_of(mass, over_lambda[q]);
      to.over_mass[q] = inverse;
      if (n_ratios > 0) // while the next division is under way
        ratios[q] = tracers[q] * inverse;
    }
    for (std::size_t first = count; first < n_ratios * count; first += count)
      for (std::size_t q = 0; q < count; ++q)
        ratios[first + q] = tracers[first + q] * to.over_mass[q];
  }

  const Workshop::Metrics &Workshop::metrics(const BatchWork &batch)
  {
    Metrics &to = last_metrics;
    if (std::exchange(batch_of_metrics, batch.index) == batch.index)
      return to;
    const Pack *const X = batch.tables.geometry + CellGeometry::X,
                      *const Y = batch.tables.geometry + at.Y,
                      *const over_rho = batch.tables.geometry + at.over_rho;
    for (std::size_t qy = 0, q = 0, count = n; qy < count; ++qy)
      for (std::size_t qx = 0; qx < count; ++qx, ++q)
      {
        Metric<Pack> metric(X[qx], Y[qy], over_rho[q]);
        to.g11[q] = metric.g11;
        to.g12[q] = metric.g12;
        to.g22[q] = metric.g22;
        to.lambda[q] = metric.lambda();
        to.over_lambda[q] = 1. / metric.lambda();
      }
    return to;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
