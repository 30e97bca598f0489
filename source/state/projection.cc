#include "state/projection.h"
#include "base/collective.h"
#include "base/text.h"
#include "geometry/panel_chart.h"
#include "mesh/cubed_sphere.h"
#include "space/cell_points.h"
#include "state/levels.h"

#include <rkdleg/base/errors.h>

#include <boost/container/static_vector.hpp>

namespace rkdleg::internal
{
  namespace
  {
    using Values = boost::container::static_vector<double, first_tracer + max_tracers>;

    /// Projects the components from `first` up to `end`, which `integrand` gives at each point.
    template <typename Integrand>
    void project(const Problem &problem, const CellAddress &address, const unsigned int level,
                 const unsigned int first, const unsigned int end, const Integrand &integrand,
                 double *modes)
    {
      const Basis &basis = problem.space.storage;
      const std::size_t m = basis.n_modes;
      if (address.level < level)
      {
        const std::size_t size = end * m;
        std::vector<double> parts(4 * size);
        for (unsigned int child = 0; child < 4; ++child)
          project(problem, address.child(child), level, first, end, integrand,
                  &parts[child * size]);
        merge_children(problem, {&parts[0], &parts[size], &parts[2 * size], &parts[3 * size]},
                       modes, first);
        return;
      }

      const GnomonicGrid gnomonic(address, basis.nodes, basis.nodes);
      std::array<NodalValues, Values::static_capacity> nodal;
      unsigned int q = 0;
      for (const double Y : gnomonic.Y)
        for (const double X : gnomonic.X)
        {
          const Values values = integrand(chart_of(address.panel), X, Y);
          for (unsigned int c = first; c < end; ++c)
            nodal[c][q] = area_element(X, Y) * values[c];
          ++q;
        }
      for (unsigned int c = first; c < end; ++c)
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

    /// The components without their factor Lambda. `area` stands for that of Lambda itself.
    Values values_of(const Problem &problem, const double h, const std::array<double, 2> &wind,
                     const double area, const double bottom, const Position &position)
    {
      Values values = {h, h * wind[0], h * wind[1], area, bottom};
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
        values.push_back(h * problem.tracers.value(k, position, 0));
      return values;
    }

    /// The end of a list of cures for a depth that is not positive.
    std::string or_with_limiter(const Problem &problem)
    {
      const std::string &cure = problem.cures.limiter;
      return cure.empty() ? "." : ". Or, to allow dry land, " + cure + ".";
    }

    /// The case's bottom, if its state there is sound.
    double checked_bottom(const Problem &problem, const Flow &flow, const Position &position)
    {
      const double bottom = problem.flow_case->bottom(position), depth = flow.surface - bottom;
      if (!std::isfinite(depth + flow.eastward_wind + flow.northward_wind))
        throw InputError("whose initial state is not finite at " +
                         place_text(position.longitude, position.latitude) + ": the surface is " +
                         rounded_text(flow.surface) + ", the bottom " + rounded_text(bottom) +
                         ", and the wind " + rounded_text(flow.eastward_wind) + ", " +
                         rounded_text(flow.northward_wind) + ". Mend its formulas or constants.");
      if (depth <= 0 && !problem.allows_dry_land())
        throw InputError("whose initial depth is " + rounded_text(depth) + " m at " +
                         place_text(position.longitude, position.latitude) +
                         ". Raise the surface (" + rounded_text(flow.surface) +
                         " m) or lower the bottom (" + rounded_text(bottom) + " m)" +
                         or_with_limiter(problem));
      return bottom;
    }

    Values initial_values(const Problem &problem, const PanelChart &chart, const double X,
                          const double Y, const Origin origin)
    {
      const Position position(chart.point(X, Y));
      const Flow flow = origin == Origin::initial ? problem.flow_case->flow(position, 0)
                                                  : problem.flow_case->background_flow(position);
      const double bottom = checked_bottom(problem, flow, position);
      return values_of(problem, std::max(flow.surface - bottom, 0.),
                       contravariant_wind(flow, position, chart, X, Y), 1, bottom, position);
    }

    /// A steep depth can be positive everywhere while its polynomial is not.
    void require_positive_depth(const Problem &problem, const CellAddress &address,
                                const double *modes)
    {
      const Basis &basis = problem.space.storage;
      NodalValues depth;
      basis.evaluate(modes, basis.values, basis.values, depth.data());
      for (unsigned int q = 0; q < square(basis.n_nodes); ++q)
        if (!(depth[q] > 0))
        {
          const Position position = address.position(0.5, 0.5);
          throw InputError("whose initial depth is too small or too steep for the mesh near " +
                           place_text(position.longitude, position.latitude) +
                           ": its polynomial is not positive. Raise the surface, smooth it or use "
                           "more cells" +
                           or_with_limiter(problem));
        }
    }
  } // namespace

  void project_initial_state(Solution &solution, const unsigned int level, const Origin origin)
  {
    const Problem &problem = solution.problem;
    const auto integrand = [&](const PanelChart &chart, const double X, const double Y)
    { return initial_values(problem, chart, X, Y, origin); };

    solution.resize();
    on_every_rank(solution.mesh.communicator(),
                  [&]
                  {
                    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
                    {
                      const CellAddress address = solution.mesh.address(cell);
                      // Values at the nodes alone would agree across faces, and show no jumps.
                      const unsigned int least =
                          problem.space.has_subcells()
                              ? std::min(address.level + 1, problem.finest_level)
                              : 0;
                      project(problem, address, std::max(level, least), 0, problem.n_components(),
                              integrand, solution.modes(cell));
                      if (level == problem.finest_level && !problem.allows_dry_land())
                        require_positive_depth(problem, address, solution.modes(cell));
                    }
                  });
  }

  void raise_surface(Solution &solution, const std::vector<double> &heights)
  {
    const Problem &problem = solution.problem;
    const Basis &basis = problem.space.storage;
    const double *height = heights.data();

    // With dry land the relief also moves the shore, so the new depth replaces the old one.
    NodalValues bottom;
    const double *ground = nullptr;
    const auto integrand = [&](const PanelChart &chart, const double X, const double Y)
    {
      const Position position(chart.point(X, Y));
      const Flow flow = problem.flow_case->flow(position, 0);
      const double h = problem.allows_dry_land()
                           ? std::max(0., flow.surface + *height++ - *ground++)
                           : *height++;
      return values_of(problem, h, contravariant_wind(flow, position, chart, X, Y), 0, 0, position);
    };

    std::vector<double> change(solution.numbers_per_cell());
    on_every_rank(solution.mesh.communicator(),
                  [&]
                  {
                    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
                    {
                      double *const modes = solution.modes(cell);
                      if (problem.allows_dry_land())
                      {
                        bottom = solution.bottom_at_nodes(cell, basis);
                        ground = bottom.data();
                        clear_unknowns(problem, modes);
                      }
                      project(problem, solution.mesh.address(cell), 0, 0, problem.n_components(),
                              integrand, change.data());
                      std::transform(change.begin(), change.end(), modes, modes, std::plus<>());
                      if (!problem.allows_dry_land())
                        require_positive_depth(problem, solution.mesh.address(cell), modes);
                    }
                  });
  }

  void check_initial_state(const Problem &problem, const unsigned int cells_per_edge)
  {
    each_node_position(cells_per_edge, problem.space.storage.nodes,
                       [&](const Position &position) {
                         checked_bottom(problem, problem.flow_case->flow(position, 0), position);
                       });
  }

  void project_ground(const Problem &problem, const CellAddress &address, double *modes)
  {
    const auto integrand = [&](const PanelChart &chart, const double X, const double Y) {
      return Values{0, 0, 0, 1, problem.flow_case->bottom(Position(chart.point(X, Y)))};
    };
    project(problem, address, problem.finest_level, lambda, first_tracer, integrand, modes);
  }
} // namespace rkdleg::internal
