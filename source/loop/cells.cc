#include "loop/cells.h"
#include "geometry/panel_chart.h"
#include "geometry/side_frame.h"
#include "physics/friction.h"
#include "space/cell_points.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// Whether the cell needs a table of Bottom.
    bool has_bottom(const Solution &solution, const unsigned int cell)
    {
      const double *const modes = solution.modes(cell, lambda_b);
      return !solution.problem.is_collocated() &&
             std::any_of(modes, modes + solution.problem.basis.n_modes,
                         [](const double mode) { return mode != 0; });
    }

    /// At the nodes, as CellBatch::bottom describes it.
    GridFunction bottom_of(const Solution &solution, const unsigned int cell, const CellGrid &nodes)
    {
      const Problem &problem = solution.problem;
      const CellAddress address = solution.mesh.address(cell);
      GridFunction bottom;
      bottom.evaluate(problem.basis, solution.modes(cell, lambda_b), address.width(), nodes);
      if (problem.form == Form::balanced)
      {
        GridFunction area;
        area.evaluate(problem.basis, solution.modes(cell, lambda), address.width(), nodes);
        bottom.divide_by(area);
        return bottom;
      }

      std::vector<double> heights;
      for (const double eta : nodes.eta)
        for (const double xi : nodes.xi)
          heights.push_back(problem.flow_case->bottom(address.position(xi, eta)) / address.width());
      problem.basis.differentiate(heights.data(), 0, bottom.dx.data());
      problem.basis.differentiate(heights.data(), 1, bottom.dy.data());
      bottom.value.assign(nodes.size(), 0.);
      return bottom;
    }
  } // namespace

  CellBatches::CellBatches(const Solution &solution, const Schedule &schedule,
                           const TraceLayout &layout)
      : problem(solution.problem),
        at(problem.working_basis().n_nodes, problem.working_basis().space),
        geometry(schedule.cell_batches().size() * at.size, Pack(0.)),
        extras(schedule.cell_batches().size())
  {
    const CellGrid nodes(problem.basis, problem.basis.nodes, problem.basis.nodes);
    std::size_t n_bottom_entries = 0;
    for (unsigned int batch = 0; batch < extras.size(); ++batch)
      for (const unsigned int cell : schedule.cell_batches()[batch])
        if (!extras[batch].bottom && has_bottom(solution, cell))
          extras[batch].bottom = std::exchange(n_bottom_entries, n_bottom_entries + nodes.size());
    bottoms.resize(n_bottom_entries, {-problem.datum, {0., 0.}});

    for (unsigned int batch = 0; batch < extras.size(); ++batch)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        const unsigned int cell = schedule.cell_batches()[batch][lane];
        extras[batch].offsets[lane] = layout.offset({solution.mesh.cell(cell), 0, HalfEdge::whole});
        add_metric(solution, cell, batch, lane);
        add_ground(solution, cell, batch, lane);
        if (!has_bottom(solution, cell))
          continue;
        const GridFunction bottom = bottom_of(solution, cell, nodes);
        for (std::size_t q = 0; q < nodes.size(); ++q)
        {
          Bottom<Pack> &entry = bottoms[*extras[batch].bottom + q];
          entry.height[lane] = bottom.value[q] - problem.datum;
          entry.slope.x[lane] = bottom.dx[q];
          entry.slope.y[lane] = bottom.dy[q];
        }
      }
  }

  void CellBatches::add_metric(const Solution &solution, const unsigned int cell,
                               const unsigned int batch, const unsigned int lane)
  {
    const Basis &basis = problem.working_basis();
    const unsigned int n_nodes = basis.n_nodes;
    const CellAddress address = solution.mesh.address(cell);
    const auto [X, Y] = GnomonicGrid(address, basis.nodes, basis.nodes);
    const auto set = [&](const unsigned int index, const double value)
    { geometry[std::size_t{batch} * at.size + index][lane] = value; };

    set(CellGeometry::half_width, address.width() / 2);
    const PanelChart &chart = chart_of(address.panel);
    const Vector3 spin =
        problem.planet.rotation_rate * problem.planet.radius * problem.flow_case->rotation_axis();
    set(CellGeometry::spin, spin * chart.centre);
    set(CellGeometry::spin_x, spin * chart.first);
    set(CellGeometry::spin_y, spin * chart.second);

    const std::array<double, n_sides> on_sides = {std::tan(address.y(0)), std::tan(address.x(1)),
                                                  std::tan(address.y(1)), std::tan(address.x(0))};
    for (unsigned int side = 0; side < n_sides; ++side)
      set(CellGeometry::secants + side, std::sqrt(1 + square(on_sides[side])));

    for (unsigned int side = 0; side < n_sides && problem.gauss; ++side)
    {
      set(at.edges + side, on_sides[side]);
      for (unsigned int k = 0; k < n_nodes; ++k)
        set(at.side_over_rho + point_of_line(side, k, n_nodes),
            1 / std::sqrt(1 + square(on_sides[side]) + square((side % 2 == 0 ? X : Y)[k])));
    }

    const NodalValues projected = solution.at_working_nodes(cell, lambda);
    for (unsigned int qy = 0; qy < n_nodes; ++qy)
    {
      set(CellGeometry::X + qy, X[qy]);
      set(at.Y + qy, Y[qy]);
      for (unsigned int qx = 0, q = qy * n_nodes; qx < n_nodes; ++qx, ++q)
      {
        set(at.over_rho + q, 1 / std::sqrt(1 + square(X[qx]) + square(Y[qy])));
        set(at.over_lambda + q,
            1 / (problem.form == Form::balanced ? projected[q] : area_element(X[qx], Y[qy])));
      }
    }

    const double XX = square(std::tan(address.x(0.5))), YY = square(std::tan(address.y(0.5)));
    Extras &extra = extras[batch];
    const auto gradient = [&](const std::vector<double> &own, const std::vector<double> &other,
                              const double own_square, const double other_square)
    {
      if (!problem.is_nodal())
        return std::sqrt((1 + own_square + other_square) / (1 + own_square));
      const auto by_size = [](const double a, const double b) { return std::abs(a) < std::abs(b); };
      return std::sqrt(1 + square(*std::max_element(other.begin(), other.end(), by_size)) /
                               (1 + square(*std::min_element(own.begin(), own.end(), by_size))));
    };
    extra.over_lambda[lane] = 1 / solution.mean(cell, lambda);
    extra.gradient_x[lane] = gradient(X, Y, XX, YY);
    extra.gradient_y[lane] = gradient(Y, X, YY, XX);
    extra.over_length[lane] = 1 / (problem.planet.radius * address.width());
  }

  void CellBatches::add_ground(const Solution &solution, const unsigned int cell,
                               const unsigned int batch, const unsigned int lane)
  {
    const Basis &basis = problem.working_basis();
    const unsigned int n_nodes = basis.n_nodes;
    Pack *const table = &geometry[std::size_t{batch} * at.size];
    if (at.still_mass > 0 && problem.form == Form::balanced)
    {
      const NodalValues area = solution.at_working_nodes(cell, lambda),
                        ground = solution.at_working_nodes(cell, lambda_b);
      for (unsigned int q = 0; q < n_nodes * n_nodes; ++q)
        table[at.still_mass + q][lane] = problem.datum * area[q] - ground[q];
      for (unsigned int m = 0; m < basis.n_modes && at.still_modes > 0; ++m)
        table[at.still_modes + m][lane] =
            problem.datum * solution.modes(cell, lambda)[m] - solution.modes(cell, lambda_b)[m];
    }
    if (!problem.is_collocated())
      return;

    const NodalValues heights = solution.bottom_at_working_nodes(cell);
    for (unsigned int q = 0; q < basis.n_modes && problem.is_nodal(); ++q)
      table[at.heights + q][lane] = heights[q] - problem.datum;
    for (unsigned int side = 0; side < n_sides && problem.gauss; ++side)
    {
      const Basis::Table &across = problem.gauss->at_ends[side == 1 || side == 2 ? 1 : 0];
      std::array<double, max_nodes> bottom;
      basis.evaluate(heights.data(), side % 2 == 0 ? basis.values : across,
                     side % 2 == 0 ? across : basis.values, bottom.data());
      for (unsigned int k = 0; k < n_nodes; ++k)
        table[at.side_heights + point_of_line(side, k, n_nodes)][lane] = bottom[k] - problem.datum;
    }
  }

  Pack CellBatches::nodal_courant_rate(const unsigned int batch, const Pack *modes) const
  {
    const std::size_t n = problem.basis.n_modes;
    const Pack *const over_lambda = &geometry[std::size_t{batch} * at.size + at.over_lambda];
    Pack deepest = 0., least = 0., u = 0., v = 0., sum = 0.;
    for (std::size_t q = 0; q < n; ++q)
    {
      Conserved<Pack> U = {modes[q], {modes[lambda_hu * n + q], modes[lambda_hv * n + q]}};
      ChartVector<Pack> velocity = wet_velocity_of(U);
      deepest = std::max(deepest, depth_of(U.mass, over_lambda[q]));
      least = std::min(least, U.mass);
      u = std::max(u, std::abs(velocity.x));
      v = std::max(v, std::abs(velocity.y));
      sum += U.mass + U.momentum.x + U.momentum.y;
    }

    // The extremes may have dropped a NaN. This is one if the sum is, or if a depth is negative.
    const Pack fault = 0. * sum + std::sqrt(least);
    const Extras &extra = extras[batch];
    const Pack c = extra.over_length * wave_speed(deepest, problem.planet.gravity);
    return fault +
           problem.step_rule.rate(u * extra.over_length, v * extra.over_length,
                                  c * extra.gradient_x, c * extra.gradient_y) +
           rate_of_processes(extra, u + v, deepest);
  }

  Pack CellBatches::rate_of_processes(const Extras &extra, const Pack &speed,
                                      const Pack &depth) const
  {
    const StepRule &rule = problem.step_rule;
    return rule.rate_of_processes(extra.over_length * extra.gradient_x,
                                  extra.over_length * extra.gradient_y,
                                  rule.friction > 0 ? manning_rate(speed, depth) : Pack(0.));
  }

  Pack CellBatches::courant_rate(const unsigned int batch, const Pack *modes) const
  {
    // This is NaN if a tracer is not finite. A node passes that on to the first within a step.
    Pack fault = 0.;
    for (std::size_t c = n_flow_components; c < problem.n_unknown_components(); ++c)
      fault += 0. * modes[c * problem.basis.n_modes];
    return fault + (problem.is_nodal() ? nodal_courant_rate(batch, modes)
                                       : mean_courant_rate(batch, modes));
  }

  Pack CellBatches::mean_of(const Pack *modes) const
  {
    if (!problem.gauss)
      return modes[0];
    Pack sum = 0.;
    for (const double weight_y : problem.gauss->weights)
    {
      Pack row = 0.;
      for (const double weight_x : problem.gauss->weights)
        row += weight_x * *modes++;
      sum += weight_y * row;
    }
    return sum;
  }

  Pack CellBatches::mean_courant_rate(const unsigned int batch, const Pack *modes) const
  {
    const Extras &extra = extras[batch];
    std::array<Pack, n_flow_components> mean;
    for (std::size_t c = 0; c < mean.size(); ++c)
      mean[c] = mean_of(modes + c * problem.basis.n_modes);
    const Pack inverse = extra.over_length / mean[lambda_h];
    const Pack depth = depth_of(mean[lambda_h], extra.over_lambda),
               c = extra.over_length * wave_speed(depth, problem.planet.gravity);
    return problem.step_rule.rate(mean[lambda_hu] * inverse, mean[lambda_hv] * inverse,
                                  c * extra.gradient_x, c * extra.gradient_y) +
           rate_of_processes(
               extra, (std::abs(mean[lambda_hu]) + std::abs(mean[lambda_hv])) / mean[lambda_h],
               depth);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
