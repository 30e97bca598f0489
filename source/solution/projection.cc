#include "solution/projection.h"
#include "base/collective.h"
#include "base/text.h"
#include "geometry/panel_chart.h"
#include "mesh/cubed_sphere.h"
#include "solution/levels.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    using Values = std::array<double, n_components>;

    /// Projects the components from `first` on, which `integrand` gives at each point.
    template <typename Integrand>
    void project(const Problem &problem, const CellAddress &address, const unsigned int level,
                 const unsigned int first, const Integrand &integrand, double *modes)
    {
      const Basis &basis = problem.basis;
      const std::size_t m = basis.n_modes;
      if (address.level < level)
      {
        std::array<std::array<double, std::size_t{n_components} * max_modes>, 4> parts;
        for (unsigned int child = 0; child < 4; ++child)
          project(problem, address.child(child), level, first, integrand, parts[child].data());
        merge_children(problem,
                       {parts[0].data(), parts[1].data(), parts[2].data(), parts[3].data()}, modes,
                       first);
        return;
      }

      const GnomonicGrid gnomonic(address, basis.nodes, basis.nodes);
      std::array<NodalValues, n_components> nodal;
      unsigned int q = 0;
      for (const double Y : gnomonic.Y)
        for (const double X : gnomonic.X)
        {
          const Values values = integrand(chart_of(address.panel), X, Y);
          for (unsigned int c = first; c < n_components; ++c)
            nodal[c][q] = area_element(X, Y) * values[c];
          ++q;
        }
      for (unsigned int c = first; c < n_components; ++c)
        basis.project(nodal[c].data(), modes + c * m);
    }

    std::array<double, 2> contravariant_wind(const Flow &flow, const Position &position,
                                             const PanelChart &chart, const double X,
                                             const double Y)
    {
      const Vector3 wind =
          flow.eastward_wind * position.east() + flow.northward_wind * position.north();
      const auto [along_x, along_y] = chart.tangents(X, Y);
      const Vector3 normal = position.unit / area_element(X, Y);
      return {dealii::cross_product_3d(wind, along_y) * normal,
              dealii::cross_product_3d(along_x, wind) * normal};
    }

    /// The components without their factor Lambda.
    Values initial_values(const Problem &problem, const PanelChart &chart, const double X,
                          const double Y)
    {
      const Case &flow_case = *problem.flow_case;
      const Position position(chart.point(X, Y));
      const Flow flow = flow_case.flow(position, 0);
      const double bottom = flow_case.bottom(position), depth = flow.surface - bottom;
      if (!std::isfinite(depth + flow.eastward_wind + flow.northward_wind))
        throw InputError("whose initial state is not finite at " +
                         place_text(position.longitude, position.latitude) + ": the surface is " +
                         rounded_text(flow.surface) + ", the bottom " + rounded_text(bottom) +
                         ", and the wind " + rounded_text(flow.eastward_wind) + ", " +
                         rounded_text(flow.northward_wind) + ". Mend its formulas or constants.");
      if (depth <= 0 && !problem.has_limiter)
        throw InputError(
            "whose initial depth is " + rounded_text(depth) + " m at " +
            place_text(position.longitude, position.latitude) +
            ". Set Discretization/Limiter to on to allow dry land, or raise the surface (" +
            rounded_text(flow.surface) + " m) or lower the bottom (" + rounded_text(bottom) +
            " m).");

      const auto [u, v] = contravariant_wind(flow, position, chart, X, Y);
      const double h = std::max(depth, 0.);
      return {h, h * u, h * v, 1, bottom};
    }

    /// A steep depth can be positive everywhere while its polynomial is not.
    void require_positive_depth(const Basis &basis, const CellAddress &address, const double *modes)
    {
      NodalValues depth;
      basis.evaluate(modes, basis.values, basis.values, depth.data());
      for (unsigned int q = 0; q < square(basis.n_nodes); ++q)
        if (!(depth[q] > 0))
        {
          const Position position = address.position(0.5, 0.5);
          throw InputError("whose initial depth is too small or too steep for the mesh near " +
                           place_text(position.longitude, position.latitude) +
                           ": its polynomial is not positive. Set Discretization/Limiter to on, "
                           "raise the surface, smooth it, or use more cells.");
        }
    }
  } // namespace

  void project_initial_state(Solution &solution, const unsigned int level)
  {
    const Problem &problem = solution.problem;
    const auto integrand = [&](const PanelChart &chart, const double X, const double Y)
    { return initial_values(problem, chart, X, Y); };

    solution.resize();
    on_every_rank(
        solution.mesh.communicator(),
        [&]
        {
          for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
          {
            const CellAddress address = solution.mesh.address(cell);
            // Values at the nodes alone would agree across faces, and show no jumps.
            const unsigned int least =
                problem.is_nodal() ? std::min(address.level + 1, problem.finest_level) : 0;
            project(problem, address, std::max(level, least), 0, integrand, solution.modes(cell));
            if (level == problem.finest_level && !problem.has_limiter)
              require_positive_depth(problem.basis, address, solution.modes(cell));
          }
        });
  }

  void raise_surface(Solution &solution, const std::vector<double> &heights)
  {
    const Problem &problem = solution.problem;
    const Basis &basis = problem.basis;
    const double *height = heights.data();

    // With dry land the relief also moves the shore, so the new depth replaces the old one.
    NodalValues bottom;
    const double *ground = nullptr;
    const auto integrand = [&](const PanelChart &chart, const double X, const double Y)
    {
      const Position position(chart.point(X, Y));
      const Flow flow = problem.flow_case->flow(position, 0);
      const auto [u, v] = contravariant_wind(flow, position, chart, X, Y);
      const double h =
          problem.has_limiter ? std::max(0., flow.surface + *height++ - *ground++) : *height++;
      return Values{h, h * u, h * v, 0, 0};
    };

    std::vector<double> change(solution.numbers_per_cell());
    on_every_rank(solution.mesh.communicator(),
                  [&]
                  {
                    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
                    {
                      double *const modes = solution.modes(cell);
                      if (problem.has_limiter)
                      {
                        bottom = solution.bottom_at_nodes(cell);
                        ground = bottom.data();
                        std::fill_n(modes, problem.unknowns_per_cell(), 0.);
                      }
                      project(problem, solution.mesh.address(cell), 0, 0, integrand, change.data());
                      std::transform(change.begin(), change.end(), modes, modes, std::plus<>());
                      if (!problem.has_limiter)
                        require_positive_depth(basis, solution.mesh.address(cell), modes);
                    }
                  });
  }

  void check_initial_state(const Problem &problem, const unsigned int cells_per_edge)
  {
    const unsigned int n = cells_per_edge;
    for (unsigned int cell = 0; cell < n_panels * n * n; ++cell)
    {
      const CellAddress address = {cell / (n * n), 0, n, cell % n, cell / n % n};
      const GnomonicGrid gnomonic(address, problem.basis.nodes, problem.basis.nodes);
      for (const double Y : gnomonic.Y)
        for (const double X : gnomonic.X)
          initial_values(problem, chart_of(address.panel), X, Y);
    }
  }

  void project_background(const Problem &problem, const CellAddress &address, double *modes)
  {
    const auto integrand = [&](const PanelChart &chart, const double X, const double Y) {
      return Values{0, 0, 0, 1, problem.flow_case->bottom(Position(chart.point(X, Y)))};
    };
    project(problem, address, problem.finest_level, lambda, integrand, modes);
  }
} // namespace rkdleg::internal
