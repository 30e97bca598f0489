#include "diagnostics/node_fields.h"
#include "base/text.h"
#include "mesh/cubed_sphere.h"
#include "state/projection.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  /// What all fields of a cell need, at its nodes.
  struct NodeFields::Cell
  {
    Cell(const NodeFields &owner, const unsigned int index)
        : owner(owner), index(index), first(index * owner.per_cell), mass(at_nodes(lambda_h)),
          area(at_nodes(lambda))
    {
      const Problem &problem = owner.problem;
      if (problem.form == Form::published)
      {
        const Basis &basis = problem.space.basis;
        const auto [X, Y] =
            GnomonicGrid(owner.solution.mesh.address(index), basis.nodes, basis.nodes);
        for (std::size_t q = 0; q < owner.per_cell; ++q)
          area[q] = area_element(X[q % basis.n_nodes], Y[q / basis.n_nodes]);
      }
      const double dry_depth = problem.allows_dry_land() ? problem.dry_depth() : -HUGE_VAL;
      for (std::size_t q = 0; q < owner.per_cell; ++q)
      {
        const double own = mass[q] * (1 / area[q]); // rounded as in the kernel
        depth[q] = own <= dry_depth ? 0 : own;
        over_mass[q] = own <= dry_depth ? 0 : 1 / mass[q];
      }
    }

    NodalValues at_nodes(const unsigned int component) const
    {
      return owner.problem.space.at_nodes(owner.solution.modes(index, component));
    }

    NodalValues bottom() const
    {
      return owner.solution.bottom_at_nodes(index, owner.problem.space.basis);
    }

    /// To the east (0) or to the north (1), from the momentum's two components.
    double wind(const unsigned int direction, const std::size_t q, const NodalValues &along_x,
                const NodalValues &along_y) const
    {
      const double *const of = &owner.directions[first + q][2 * direction];
      return std::fma(of[0], along_x[q], of[1] * along_y[q]) * over_mass[q];
    }

    const NodeFields &owner;
    const unsigned int index;
    const std::size_t first;

    /// Lambda h and Lambda, and then two that are 0 on dry land.
    NodalValues mass, area, depth, over_mass;
  };

  NodeFields::NodeFields(const Solution &solution)
      : solution(solution), problem(solution.problem), per_cell(square(problem.space.basis.n_nodes))
  {
    const std::vector<double> &nodes = problem.space.basis.nodes;
    directions.reserve(solution.mesh.n_owned_cells() * per_cell);
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
    {
      const CellAddress address = solution.mesh.address(cell);
      const PanelChart &chart = chart_of(address.panel);
      const GnomonicGrid grid(address, nodes, nodes);
      for (const double Y : grid.Y)
        for (const double X : grid.X)
        {
          const Position point(chart.point(X, Y));
          const Vector3 east = point.east(), north = point.north();
          const auto [x, y] = chart.tangents(X, Y);
          directions.push_back({x * east, y * east, x * north, y * north});
        }
    }
  }

  Position NodeFields::position(const std::size_t node) const
  {
    const std::vector<double> &nodes = problem.space.basis.nodes;
    const CellAddress address = solution.mesh.address(node / per_cell);
    const std::size_t q = node % per_cell;
    return Position(chart_of(address.panel)
                        .point(std::tan(address.x(nodes[q % nodes.size()])),
                               std::tan(address.y(nodes[q / nodes.size()]))));
  }

  std::vector<double> NodeFields::areas() const
  {
    const std::vector<double> &weights = problem.space.basis.weights;
    std::vector<double> result;
    result.reserve(size());
    for (unsigned int index = 0; index < solution.mesh.n_owned_cells(); ++index)
    {
      const Cell cell(*this, index);
      const double scale = square(solution.mesh.address(index).width() * problem.planet.radius);
      for (std::size_t q = 0; q < per_cell; ++q)
        result.push_back(scale * weights[q % weights.size()] * weights[q / weights.size()] *
                         cell.area[q]);
    }
    return result;
  }

  std::vector<double> NodeFields::read(const Field field) const
  {
    std::vector<double> result(size());
    for (unsigned int index = 0; index < solution.mesh.n_owned_cells(); ++index)
    {
      const Cell cell(*this, index);
      double *const own = &result[cell.first];
      if (field == Field::eastward_wind || field == Field::northward_wind)
      {
        const NodalValues along_x = cell.at_nodes(lambda_hu), along_y = cell.at_nodes(lambda_hv);
        for (std::size_t q = 0; q < per_cell; ++q)
          own[q] = cell.wind(field == Field::northward_wind ? 1 : 0, q, along_x, along_y);
        continue;
      }
      if (field != Field::depth)
        std::copy_n(cell.bottom().begin(), per_cell, own);
      if (field != Field::bottom)
        std::transform(own, own + per_cell, cell.depth.begin(), own, std::plus<>());
    }
    return result;
  }

  std::vector<double> NodeFields::read_tracer(const unsigned int tracer) const
  {
    std::vector<double> result(size());
    for (unsigned int index = 0; index < solution.mesh.n_owned_cells(); ++index)
    {
      const Cell cell(*this, index);
      const NodalValues carried = cell.at_nodes(first_tracer + tracer);
      std::transform(carried.begin(), carried.begin() + per_cell, cell.over_mass.begin(),
                     &result[cell.first], std::multiplies<>());
    }
    return result;
  }

  void NodeFields::write(const Given &given, CellModes &target) const
  {
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
      write_cell(cell, given, target);
  }

  void NodeFields::refuse(const std::size_t node, const std::string &fault) const
  {
    const Position place = position(node);
    throw InputError("Model::set_fields: at " + place_text(place.longitude, place.latitude) + " " +
                     fault);
  }

  void NodeFields::write_cell(const unsigned int index, const Given &given, CellModes &target) const
  {
    const Space &space = problem.space;
    const Cell cell(*this, index);
    const auto put = [&](const unsigned int component, const NodalValues &values)
    {
      double *const modes = target.modes(index, component);
      space.basis.project(values.data(), modes);
      space.to_storage(modes);
    };

    // The wind and the mixing ratios stay, so all that the water carries grows with its mass.
    NodalValues mass = cell.mass, growth;
    std::fill_n(growth.begin(), per_cell, 1.);
    bool has_new_mass = false;
    if (const double *const heights = given.surface != nullptr ? given.surface : given.depth)
    {
      const NodalValues bottom = given.surface != nullptr ? cell.bottom() : NodalValues{};
      const double dry_depth = problem.dry_depth();
      for (std::size_t q = 0; q < per_cell; ++q)
      {
        const double height = heights[cell.first + q], depth = height - bottom[q];
        if (problem.allows_dry_land() ? depth < -dry_depth : depth <= 0)
          refuse(cell.first + q,
                 "the depth would be " + rounded_text(depth) + " m. " +
                     (problem.allows_dry_land()
                          ? "On dry land, give the bottom as the surface, or a depth of 0."
                      : problem.cures.limiter.empty() ? "Keep it above 0."
                                                      : "Keep it above 0. Or, to allow dry land, " +
                                                            problem.cures.limiter + "."));
        if (height == bottom[q] + cell.depth[q] || (cell.depth[q] == 0 && depth <= dry_depth))
          continue;
        mass[q] = cell.area[q] * std::max(depth, 0.);
        growth[q] = cell.mass[q] > 0 ? mass[q] / cell.mass[q] : 0;
        has_new_mass = true;
      }
    }
    if (has_new_mass)
    {
      put(lambda_h, mass);
      if (!problem.allows_dry_land() && !has_positive_polynomial(target, index))
        refuse(cell.first, "the depth is too small or too steep for the mesh: its polynomial is "
                           "not positive. Raise the surface, smooth it or use more cells.");
    }

    NodalValues along_x = cell.at_nodes(lambda_hu), along_y = cell.at_nodes(lambda_hv);
    bool has_new_wind = false;
    for (std::size_t q = 0; q < per_cell; ++q)
    {
      const std::array<double, 2> old = {cell.wind(0, q, along_x, along_y),
                                         cell.wind(1, q, along_x, along_y)};
      const double u = given.wind[0] != nullptr ? given.wind[0][cell.first + q] : old[0],
                   v = given.wind[1] != nullptr ? given.wind[1][cell.first + q] : old[1];
      const bool is_new = u != old[0] || v != old[1];
      has_new_wind |= is_new;
      if (is_new || growth[q] != 1)
      {
        const auto [a, b, c, d] = directions[cell.first + q];
        const double factor = mass[q] / (a * d - b * c);
        along_x[q] = factor * (d * u - b * v);
        along_y[q] = factor * (a * v - c * u);
      }
    }
    if (has_new_mass || has_new_wind)
    {
      put(lambda_hu, along_x);
      put(lambda_hv, along_y);
    }

    for (unsigned int k = 0; k < problem.tracers.size(); ++k)
    {
      const Tracer &tracer = problem.tracers.all[k];
      NodalValues carried = cell.at_nodes(first_tracer + k);
      bool is_changed = has_new_mass;
      for (std::size_t q = 0; q < per_cell; ++q)
      {
        const double old = carried[q] * cell.over_mass[q],
                     ratio = given.tracers[k] != nullptr ? given.tracers[k][cell.first + q] : old;
        is_changed |= ratio != old;

        // Water that comes onto dry land has the ratio 0, or the nearest that the bounds allow.
        if (ratio != old)
          carried[q] = mass[q] * ratio;
        else if (growth[q] != 1)
          carried[q] = cell.depth[q] != 0 ? growth[q] * carried[q]
                                          : mass[q] * std::clamp(0., tracer.low, tracer.high);
      }
      if (is_changed)
        put(first_tracer + k, carried);
    }

    const double *const modes = target.modes(index);
    if (!std::all_of(modes, modes + target.numbers_per_cell(),
                     [](const double mode) { return std::isfinite(mode); }))
      refuse(cell.first, "the state would not be finite. Give smaller values or, after a blow-up, "
                         "all the fields.");
  }
} // namespace rkdleg::internal
