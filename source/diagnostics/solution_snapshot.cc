#include "diagnostics/solution_snapshot.h"
#include "base/collective.h"
#include "base/text.h"
#include "diagnostics/samplers.h"
#include "geometry/panel_chart.h"
#include "geometry/side_frame.h"
#include "mesh/cubed_sphere.h"
#include "state/recollection.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  SolutionSnapshot::SolutionSnapshot(const Solution &solution, const double time)
      : solution(solution), problem(solution.problem), now(time),
        full_basis(problem.space.degree,
                   problem.space.has_subcells() ? SpaceKind::nodal : SpaceKind::Q),
        grid(problem.space.storage, {}, {})
  {
  }

  MPI_Comm SolutionSnapshot::communicator() const
  {
    return solution.mesh.communicator();
  }
  unsigned int SolutionSnapshot::n_cells() const
  {
    return solution.mesh.n_owned_cells();
  }
  CellAddress SolutionSnapshot::address(const unsigned int cell) const
  {
    return solution.mesh.address(cell);
  }

  void SolutionSnapshot::sample_components(const unsigned int cell, const double width) const
  {
    if (problem.space.has_subcells())
      return sample_nodal_cell(problem, solution.modes(cell), width, grid, components);
    auto &[h, u, v, area, b] = components;
    unsigned int c = 0;
    for (GridFunction *const function : {&h, &u, &v, &area, &b})
      function->evaluate(problem.space.storage, solution.modes(cell, c++), width, grid);
    u.divide_by(h);
    v.divide_by(h);
    h.divide_by(area);
    b.divide_by(area);
  }

  const std::vector<Sample> &SolutionSnapshot::sample(const unsigned int cell,
                                                      const std::vector<double> &xi,
                                                      const std::vector<double> &eta) const
  {
    const CellAddress where = address(cell);
    if (xi != grid.xi || eta != grid.eta)
      grid.move_to(problem.space.storage, xi, eta);
    sample_components(cell, where.width());
    auto &[h, u, v, area, b] = components;

    const PanelChart &chart = chart_of(where.panel);
    gnomonic.move_to(where, xi, eta);
    const double over_radius = 1 / problem.planet.radius;
    const Vector3 spin = 2 * problem.planet.rotation_rate * problem.flow_case->rotation_axis();

    samples.resize(grid.size());
    std::size_t q = 0;
    for (const double Y : gnomonic.Y)
      for (const double X : gnomonic.X)
      {
        Sample &s = samples[q];
        s.position = Position(chart.point(X, Y));
        const auto [along_x, along_y] = chart.tangents(X, Y);
        const double exact_area = area_element(X, Y), scale = over_radius / exact_area;

        const bool balanced = problem.form == Form::balanced;
        s.area =
            (balanced ? area.value[q] : exact_area) * square(where.width() * problem.planet.radius);
        s[Field::depth] = balanced ? h.value[q] : h.value[q] * area.value[q] / exact_area;
        s[Field::bottom] = balanced ? b.value[q] : problem.flow_case->bottom(s.position);
        s[Field::surface] = s[Field::depth] + s[Field::bottom];
        s.slope = scale * dealii::cross_product_3d((h.dx[q] + b.dx[q]) * along_y -
                                                       (h.dy[q] + b.dy[q]) * along_x,
                                                   s.position.unit);

        const double U = u.value[q], V = v.value[q];
        s.velocity = U * along_x + V * along_y;
        const Vector3 east = s.position.east();
        s[Field::eastward_wind] = s.velocity * east;
        s[Field::northward_wind] = s.velocity * dealii::cross_product_3d(s.position.unit, east);

        const auto [divergence, curl] = divergence_and_curl(X, Y, {along_x, along_y}, u[q], v[q]);
        s[Field::divergence] = divergence * over_radius;
        s[Field::vorticity] = scale * curl;
        s[Field::potential_vorticity] =
            s[Field::depth] == 0 ? 0
                                 : (s[Field::vorticity] + spin * s.position.unit) / s[Field::depth];
        s[Field::highest_surface] = s[Field::highest_speed] = s[Field::arrival_time] = 0;
        if (!solution.memories.empty())
        {
          const Recollection past(solution, cell, xi[q % xi.size()], eta[q / xi.size()]);
          if (is_on_finest_ground)
            past.put_on_finest_ground(s);
          past.complete(s);
        }
        ++q;
      }

    for (Sample &s : samples)
      s[Field::streamfunction] = s[Field::velocity_potential] = 0;
    for (const auto &[field, modes] : supplied)
    {
      full_basis.evaluate(&modes[std::size_t{cell} * full_basis.n_modes], grid.values_x,
                          grid.values_y, h.value.data());
      for (q = 0; q < samples.size(); ++q)
        samples[q][field] = h.value[q];
    }
    return samples;
  }

  std::vector<double> SolutionSnapshot::sample_tracers(const std::vector<std::string> &names,
                                                       const unsigned int cell,
                                                       const std::vector<double> &xi,
                                                       const std::vector<double> &eta) const
  {
    if (names.empty())
      return {};
    const std::vector<Tracer> &all = problem.tracers.all;
    std::vector<unsigned int> tracers;
    for (const std::string &name : names)
    {
      const auto found = std::find_if(all.begin(), all.end(),
                                      [&](const Tracer &tracer) { return tracer.name == name; });
      if (found == all.end())
        throw InputError("Snapshot::sample_tracers: there is no tracer " + in_quotes(name) + ". " +
                         (all.empty() ? "Name it in Tracers/Names."
                                      : "Choose from " + join(tracer_names()) + "."));
      tracers.push_back(found - all.begin());
    }
    if (xi != grid.xi || eta != grid.eta)
      grid.move_to(problem.space.storage, xi, eta);
    std::vector<double> ratios =
        sample_tracers_of_cell(problem, solution.modes(cell), tracers, grid);
    if (is_on_finest_ground && problem.remembers_ground)
    {
      const std::vector<Sample> &water = sample(cell, xi, eta);
      for (std::size_t k = 0; k < ratios.size(); ++k)
        ratios[k] = water[k % water.size()][Field::depth] > 0 ? ratios[k] : 0;
    }
    return ratios;
  }

  SolutionSnapshot SolutionSnapshot::on_finest_ground() const
  {
    SolutionSnapshot copy(solution, time());
    copy.supplied = supplied;
    copy.is_on_finest_ground = true;
    return copy;
  }

  std::optional<Snapshot::Location> SolutionSnapshot::locate(const Position &position) const
  {
    std::array<double, 2> inside = {};
    const auto cell = solution.mesh.locate(position.unit, inside);
    return cell ? std::optional(Location{*cell, inside[0], inside[1]}) : std::nullopt;
  }

  Corners SolutionSnapshot::corners() const
  {
    return solution.mesh.corners();
  }

  std::vector<double> SolutionSnapshot::surface_jumps() const
  {
    // The surface at the quarters of each side, which are the ends and middles of its halves.
    constexpr unsigned int n = 5;
    const std::vector<double> quarters = {0, 0.25, 0.5, 0.75, 1};
    const Patch &patch = solution.mesh.patch();
    constexpr std::size_t per_cell = std::size_t{2} * n_sides * n;
    std::vector<double> on_sides(n_cells() * per_cell);
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
    {
      const std::vector<Sample> &values = sample(cell, quarters, quarters);
      double *next = &on_sides[cell * per_cell];
      for (unsigned int k = 0; k < n_sides * n; ++k)
      {
        const auto [i, j] = node_on_side(k / n, k % n, n);
        *next++ = values[j * n + i][Field::surface];
        *next++ = values[j * n + i][Field::depth];
      }
    }
    patch.add_ghosts(on_sides, per_cell);

    const auto surface_and_depth = [&](const HalfEdge &edge, const unsigned int point)
    {
      const std::size_t k =
          edge.side * n + (edge.part == HalfEdge::whole ? 2 * point : 2 * edge.part + point);
      const double *const pair = &on_sides[edge.cell * per_cell + 2 * k];
      return std::pair(pair[0], pair[1]);
    };
    std::vector<double> jumps(n_cells());
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      for (const HalfEdge &edge : patch.half_edges_of(cell))
      {
        const HalfEdge other = edge.opposite();
        for (unsigned int point = 0; point < 3; ++point)
        {
          // Land that stands above the water beside it is no jump.
          const auto [lower, higher] =
              std::minmax({surface_and_depth(edge, point), surface_and_depth(other, 2 - point)});
          if (higher.second != 0)
            jumps[cell] = std::max(jumps[cell], higher.first - lower.first);
        }
      }
    return jumps;
  }

  std::vector<std::vector<Snapshot::Neighbour>>
  SolutionSnapshot::neighbours(const std::vector<double> &values) const
  {
    const Patch &patch = solution.mesh.patch();
    on_every_rank(communicator(),
                  [&]
                  {
                    if (!values.empty() && values.size() != n_cells())
                      throw InputError("Snapshot::neighbours: there are " +
                                       std::to_string(values.size()) + " values for " +
                                       std::to_string(n_cells()) +
                                       " cells. Give one for each cell, or none.");
                  });
    std::vector<double> shown = values;
    patch.add_ghosts(shown);

    std::vector<std::vector<Neighbour>> result(n_cells());
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      for (const HalfEdge &edge : patch.half_edges_of(cell))
      {
        const HalfEdge other = edge.opposite();
        result[cell].push_back({other.address(),
                                other.is_ghost() ? std::nullopt : std::optional(other.cell),
                                shown[other.cell]});
      }
    return result;
  }

  void SolutionSnapshot::supply(const Field field, const std::vector<double> &nodal)
  {
    AssertDimension(nodal.size(), std::size_t{n_cells()} * square(full_basis.n_nodes));
    std::vector<double> modes(std::size_t{n_cells()} * full_basis.n_modes);
    for (std::size_t cell = 0; cell < n_cells(); ++cell)
      full_basis.project(&nodal[cell * square(full_basis.n_nodes)],
                         &modes[cell * full_basis.n_modes]);
    supplied.emplace_back(field, std::move(modes));
  }
} // namespace rkdleg::internal
