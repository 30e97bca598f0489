#include "state/projection.h"
#include "base/collective.h"
#include "base/text.h"
#include "geometry/cell_tree.h"
#include "mesh/cubed_sphere.h"
#include "space/cell_points.h"
#include "state/levels.h"
#include "terms/head.h"

#include <rkdleg/base/errors.h>

#include <boost/container/static_vector.hpp>

namespace rkdleg::internal
{
  namespace
  {
    using Values = boost::container::static_vector<double, first_tracer + max_tracers>;

    /// A shore is followed this many levels below a cell, or up to two more, so that three levels
    /// of cells share their samples.
    constexpr unsigned int least_look_ahead = 2, levels_of_one_horizon = 3;

    /// Projects all components, which `integrand` gives at each of the cell's nodes.
    template <typename Integrand>
    void project_nodes(const Problem &problem, const CellAddress &address,
                       const Integrand &integrand, double *modes)
    {
      const Basis &basis = problem.space.storage;
      const GnomonicGrid gnomonic(address, basis.nodes, basis.nodes);
      std::array<NodalValues, Values::static_capacity> nodal;
      unsigned int q = 0;
      for (const double Y : gnomonic.Y)
        for (const double X : gnomonic.X)
        {
          const Values values = integrand(chart_of(address.panel), X, Y);
          const double area = area_element(X, Y);
          for (unsigned int c = 0; c < values.size(); ++c)
            nodal[c][q] = area * values[c];
          ++q;
        }
      for (std::size_t c = 0; c < problem.n_components(); ++c)
        basis.project(nodal[c].data(), modes + c * basis.n_modes);
    }

    std::array<double, 2> contravariant_wind(const Flow &flow, const Position &position,
                                             const PanelChart &chart, const double X,
                                             const double Y)
    {
      if (flow.eastward_wind == 0 && flow.northward_wind == 0)
        return {0, 0};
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

    Flow flow_of(const Problem &problem, const Origin origin, const Position &position)
    {
      return origin == Origin::initial ? problem.flow_case->flow(position, 0)
                                       : problem.flow_case->background_flow(position);
    }

    /// The case's flow, and its bottom as Problem::bottom_for() has it, if they are sound.
    std::pair<Flow, double> checked_state(const Problem &problem, const Origin origin,
                                          const unsigned int size, const Position &position)
    try
    {
      const Flow flow = flow_of(problem, origin, position);
      const double bottom = problem.bottom_for(size, position), depth = flow.surface - bottom;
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
      return {flow, bottom};
    }
    catch (const InputError &error)
    {
      throw InputError(problem.about_the_case + error.what());
    }

    /// Whether finer nodes may well find a shore: the water or the land comes near its level.
    bool is_near_a_shore(const Problem &problem, const double *modes)
    {
      if (!problem.limiter || !problem.limiter->shore_level)
        return false;
      const std::size_t n = problem.space.storage.n_modes;
      double least = HUGE_VAL, most = -HUGE_VAL; // of the still depth
      bool has_water = false, has_land = false;
      for (std::size_t q = 0; q < n; ++q)
      {
        const double depth =
            *problem.limiter->shore_level - modes[lambda_b * n + q] / modes[lambda * n + q];
        least = std::min(least, depth);
        most = std::max(most, depth);
        (modes[q] > 0 ? has_water : has_land) = true;
      }
      return (has_water && has_land) || (most > 0 ? least < 0.2 * most : most > 0.2 * least);
    }
  } // namespace

  CaseProjection::Projected CaseProjection::sample(const CellAddress &cell) const
  {
    const auto integrand = [&](const PanelChart &chart, const double X, const double Y)
    {
      const Position position(chart.point(X, Y));
      const auto [flow, bottom] = checked_state(problem, origin, cell.size, position);
      return values_of(problem, std::max(flow.surface - bottom, 0.),
                       contravariant_wind(flow, position, chart, X, Y), 1, bottom, position);
    };
    Projected own = {std::vector<double>(problem.numbers_per_cell())};
    project_nodes(problem, cell, integrand, own.modes.data());
    own.shores = OtherShores::at_nodes(problem, cell, own.modes.data());
    return own;
  }

  bool CaseProjection::may_look_below(const CellAddress &cell) const
  {
    // Merging moves a shore inland, so a cell that will never be refined keeps its own. Without
    // shores it does no harm, and keeps data that is fit for a box from aliasing elsewhere.
    return (problem.levels.may_split(cell) &&
            (!is_in_focus || is_in_focus(cell) || problem.levels.must_split(cell))) ||
           (!problem.limiter &&
            cell.level < std::min(overview_level(cell), problem.finest_level()));
  }

  CaseProjection::Projected &CaseProjection::merge(const CellAddress &cell,
                                                   const unsigned int horizon)
  {
    // From its horizon on, only boxes lead deeper.
    auto &known = merged[cell.level + 1 < horizon ? horizon : 0];
    if (const auto found = known.find(tree_key(cell)); found != known.end())
      return found->second;

    Projected own = {std::vector<double>(problem.numbers_per_cell())};
    std::array<Projected, 4> rooms;
    std::array<const double *, 4> children = {};
    for (unsigned int c = 0; c < 4; ++c)
    {
      const Projected &child = part(cell.child(c), horizon, rooms[c]);
      children[c] = child.modes.data();
      own.shores |= child.shores;
    }
    const StillLevel level = still_level(problem, cell);
    merge_children(problem, level, children, own.modes.data());
    if (level)
      take_surface_at_shores(problem, children, own.modes.data());
    return known[tree_key(cell)] = std::move(own);
  }

  const CaseProjection::Projected &CaseProjection::part(const CellAddress &cell,
                                                        const unsigned int horizon, Projected &room)
  {
    const bool may_go_on = may_look_below(cell);
    if (may_go_on && (cell.level < overview_level(cell) || problem.levels.must_split(cell)))
      return merge(cell, horizon);
    room = sample(cell);
    return may_go_on && cell.level < horizon && is_near_a_shore(problem, room.modes.data())
               ? merge(cell, horizon)
               : room;
  }

  CaseProjection::Projected &CaseProjection::of(const CellAddress &cell)
  {
    if (const auto found = sampled.find(tree_key(cell)); found != sampled.end())
      return found->second;
    if (!may_look_below(cell))
      return sampled[tree_key(cell)] = sample(cell);

    unsigned int horizon = overview_level(cell) + least_look_ahead;
    while (horizon < cell.level + least_look_ahead)
      horizon += levels_of_one_horizon;
    return merge(cell, std::min(horizon, problem.finest_level()));
  }

  void CaseProjection::project(const CellAddress &cell, double *const modes)
  {
    // A uniform mesh asks for each cell once, and so keeps none.
    if (problem.finest_level() == 0)
    {
      std::copy_n(sample(cell).modes.begin(), problem.numbers_per_cell(), modes);
      return;
    }
    std::copy_n(of(cell).modes.begin(), problem.numbers_per_cell(), modes);
    if (may_look_below(cell) && cancels_head(cell))
      take_own_surface(cell, modes);
  }

  bool CaseProjection::cancels_head(const CellAddress &cell) const
  {
    const auto *const head = problem.terms.find<Head>();
    if (head == nullptr)
      return false;
    std::vector<double> heads, levels;
    for (const double eta : problem.space.storage.nodes)
      for (const double xi : problem.space.storage.nodes)
      {
        const Position position = cell.position(xi, eta);
        heads.push_back(head->at_start(position));
        levels.push_back(heads.back() + flow_of(problem, origin, position).surface);
      }
    const auto range_of = [](const std::vector<double> &values)
    {
      const auto [low, high] = std::minmax_element(values.begin(), values.end());
      return *high - *low;
    };
    return range_of(heads) > 0 && range_of(levels) < 1e-3 * range_of(heads) + 1e-11;
  }

  void CaseProjection::take_own_surface(const CellAddress &cell, double *const modes) const
  {
    const Space &space = problem.space;
    const Basis &basis = space.basis;
    const Projected own = sample(cell);
    const auto at_nodes = [&](const double *all, const Component component)
    { return space.at_nodes(all + component * basis.n_modes); };
    const NodalValues area = at_nodes(modes, lambda), ground = at_nodes(modes, lambda_b),
                      own_area = at_nodes(own.modes.data(), lambda),
                      own_mass = at_nodes(own.modes.data(), lambda_h),
                      own_ground = at_nodes(own.modes.data(), lambda_b);

    const PanelChart &chart = chart_of(cell.panel);
    const auto [X, Y] = GnomonicGrid(cell, basis.nodes, basis.nodes);
    std::array<NodalValues, Values::static_capacity> nodal;
    for (std::size_t q = 0, n = basis.n_nodes; q < n * n; ++q)
    {
      const Position position(chart.point(X[q % n], Y[q / n]));
      const Flow flow = flow_of(problem, origin, position);
      const double surface =
          space.has_subcells() ? flow.surface : (own_mass[q] + own_ground[q]) / own_area[q];
      const Values values =
          values_of(problem, std::max(area[q] * surface - ground[q], 0.),
                    contravariant_wind(flow, position, chart, X[q % n], Y[q / n]), 0, 0, position);
      for (unsigned int c = 0; c < values.size(); ++c)
        nodal[c][q] = values[c];
    }
    for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
    {
      double *const unknown = modes + std::size_t{component_of_unknown(k)} * basis.n_modes;
      basis.project(nodal[component_of_unknown(k)].data(), unknown);
      space.to_storage(unknown);
    }
  }

  void CaseProjection::project(Solution &solution)
  {
    solution.resize();
    on_every_rank(solution.mesh.communicator(),
                  [&]
                  {
                    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
                      project(solution.mesh.address(cell), solution.modes(cell));
                  });
  }

  bool CaseProjection::needs_children(const CellAddress &cell)
  {
    if (!problem.may_have_lakes() || !may_look_below(cell))
      return false;
    Projected &own = of(cell);
    if (!own.needs_children)
      own.needs_children = own.shores.need_finer_cells(problem, cell);
    return *own.needs_children;
  }

  void CaseProjection::trim(const std::size_t n_cells)
  {
    // The overview of the sphere and its shores take up to about this many.
    constexpr std::size_t always_kept = 50000;
    if (sampled.size() > 2 * n_cells)
      sampled.clear();
    std::size_t n_merged = 0;
    for (const auto &known : merged)
      n_merged += known.size();
    if (n_merged > always_kept + 2 * n_cells)
      merged = {};
  }

  bool has_positive_polynomial(const CellModes &cells, const unsigned int cell)
  {
    const Basis &basis = cells.problem.space.storage;
    NodalValues depth;
    basis.evaluate(cells.modes(cell), basis.values, basis.values, depth.data());
    return std::all_of(depth.begin(), depth.begin() + square(basis.n_nodes),
                       [](const double value) { return value > 0; });
  }

  void require_positive_depth(const Solution &solution)
  {
    const Problem &problem = solution.problem;
    const auto check = [&](const unsigned int cell)
    {
      if (has_positive_polynomial(solution, cell))
        return;
      const Position position = solution.mesh.address(cell).position(0.5, 0.5);
      throw InputError(problem.about_the_case +
                       "whose initial depth is too small or too steep for the mesh near " +
                       place_text(position.longitude, position.latitude) +
                       ": its polynomial is not positive. Raise the surface, smooth it or use "
                       "more cells" +
                       or_with_limiter(problem));
    };
    if (!problem.allows_dry_land())
      on_every_rank(solution.mesh.communicator(),
                    [&]
                    {
                      for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
                        check(cell);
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
                      project_nodes(problem, solution.mesh.address(cell), integrand, change.data());
                      std::transform(change.begin(), change.end(), modes, modes, std::plus<>());
                    }
                  });
  }

  void check_initial_state(const Problem &problem, const unsigned int cells_per_edge)
  {
    each_node_position(cells_per_edge, problem.space.storage.nodes,
                       [&](const Position &position)
                       { checked_state(problem, Origin::initial, cells_per_edge, position); });
  }
} // namespace rkdleg::internal
