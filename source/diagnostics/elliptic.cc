#include "diagnostics/elliptic.h"
#include "geometry/panel_chart.h"
#include "mesh/cubed_sphere.h"
#include "state/poisson.h"
#include "state/projection.h"

namespace rkdleg::internal
{
  BalancingRelief balancing_relief(const Solution &solution, const std::vector<Vector3> &winds)
  {
    const Problem &problem = solution.problem;
    const Basis &basis = problem.space.storage;
    const std::size_t n = square(basis.n_nodes);
    const Vector3 spin = 2 * problem.planet.rotation_rate * problem.planet.radius *
                         problem.flow_case->rotation_axis();

    std::vector<Vector3> force(solution.mesh.n_owned_cells() * n);
    std::vector<double> kinetic(force.size());
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
    {
      const CellAddress address = solution.mesh.address(cell);
      const PanelChart &chart = chart_of(address.panel);
      const GnomonicGrid gnomonic(address, basis.nodes, basis.nodes);
      NodalValues covariant_x, covariant_y, area, planetary, dx, dy;
      for (std::size_t q = 0; q < n; ++q)
      {
        const double X = gnomonic.X[q % basis.n_nodes], Y = gnomonic.Y[q / basis.n_nodes];
        const Vector3 unit = chart.point(X, Y), &wind = winds[cell * n + q];
        const auto [along_x, along_y] = chart.tangents(X, Y);
        covariant_x[q] = wind * along_x;
        covariant_y[q] = wind * along_y;
        area[q] = area_element(X, Y) * address.width();
        planetary[q] = spin * unit;
        kinetic[cell * n + q] = wind.norm_square() / 2;
        force[cell * n + q] = dealii::cross_product_3d(wind, unit);
      }
      basis.differentiate(covariant_y.data(), 0, dx.data());
      basis.differentiate(covariant_x.data(), 1, dy.data());
      for (std::size_t q = 0; q < n; ++q)
        force[cell * n + q] *= planetary[q] + (dx[q] - dy[q]) / area[q];
    }

    PoissonSolver solver(solution.mesh, basis);
    std::vector<double> relief = solver.potential_of(force);
    const double mean_kinetic = solver.mean_of(kinetic);
    for (std::size_t k = 0; k < relief.size(); ++k)
      relief[k] = (relief[k] - kinetic[k] + mean_kinetic) / problem.planet.gravity;
    return {relief, solver.iterations};
  }

  unsigned int balance_surface(Solution &solution)
  {
    const std::vector<double> &nodes = solution.problem.space.storage.nodes;
    std::vector<Vector3> winds;
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
    {
      const CellAddress address = solution.mesh.address(cell);
      const GnomonicGrid gnomonic(address, nodes, nodes);
      for (const double Y : gnomonic.Y)
        for (const double X : gnomonic.X)
        {
          const Position position(chart_of(address.panel).point(X, Y));
          const Flow flow = solution.problem.flow_case->flow(position, 0);
          winds.push_back(flow.eastward_wind * position.east() +
                          flow.northward_wind * position.north());
        }
    }
    const BalancingRelief relief = balancing_relief(solution, winds);
    raise_surface(solution, relief.heights);
    return relief.iterations;
  }

  void supply_potentials(SolutionSnapshot &snapshot, const std::vector<Field> &fields)
  {
    std::optional<PoissonSolver> solver;
    for (const Field field : fields)
      if (needs_elliptic_solve(field))
      {
        // u = k x grad psi + grad chi
        std::vector<Vector3> gradient;
        for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
          for (const Sample &s : snapshot.sample(cell, snapshot.nodes(), snapshot.nodes()))
            gradient.push_back(snapshot.planet().radius *
                               (field == Field::streamfunction
                                    ? dealii::cross_product_3d(s.velocity, s.position.unit)
                                    : s.velocity));
        if (!solver)
          solver.emplace(snapshot.solution.mesh, snapshot.problem.space.storage);
        snapshot.supply(field, solver->potential_of(gradient));
      }
  }
} // namespace rkdleg::internal
