#include "loop/cells.h"

#include "terms/head.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// The X or Y that is constant on a side.
    double constant_on_side(const CellAddress &address, const unsigned int side)
    {
      const auto [xi, eta] = point_on_side(side, 0.5);
      return std::tan(side % 2 == 1 ? address.x(xi) : address.y(eta));
    }

    /// Whether the cell needs a table of Bottom.
    bool has_bottom(const CellModes &ground, const unsigned int cell)
    {
      const double *const modes = ground.modes(cell, lambda_b);
      return !ground.problem.space.basis.is_collocated() &&
             std::any_of(modes, modes + ground.problem.space.basis.n_modes,
                         [](const double mode) { return mode != 0; });
    }

    /// At the nodes, as CellBatch::bottom describes it.
    GridFunction bottom_of(const CellModes &ground, const unsigned int cell,
                           const CellAddress &address, const CellGrid &nodes)
    {
      const Problem &problem = ground.problem;
      GridFunction bottom;
      bottom.evaluate(problem.space.basis, ground.modes(cell, lambda_b), address.width(), nodes);
      if (problem.form == Form::balanced)
      {
        GridFunction area;
        area.evaluate(problem.space.basis, ground.modes(cell, lambda), address.width(), nodes);
        bottom.divide_by(area);
        return bottom;
      }

      std::vector<double> heights;
      for (const double eta : nodes.eta)
        for (const double xi : nodes.xi)
          heights.push_back(problem.flow_case->bottom(address.position(xi, eta)) / address.width());
      problem.space.basis.differentiate(heights.data(), 0, bottom.dx.data());
      problem.space.basis.differentiate(heights.data(), 1, bottom.dy.data());
      bottom.value.assign(nodes.size(), 0.);
      return bottom;
    }
  } // namespace

  CellBatches::CellBatches(const CellModes &ground, const Schedule &schedule,
                           const TraceLayout &layout)
      : ground(ground), problem(ground.problem), space(problem.space), schedule(schedule),
        at(space.basis.n_nodes, space.kind),
        geometry(schedule.cell_batches().size() * at.size, Pack(0.)),
        extras(schedule.cell_batches().size())
  {
    for (unsigned int batch = 0; batch < size(); ++batch)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        const unsigned int cell = schedule.cell_batches()[batch][lane];
        const Lane to = {&geometry[std::size_t{batch} * at.size], lane, cell};
        set_metric(to);
        set_ground(to);
        if (!space.has_side_nodes())
          set_gauss_sides(to);
        set_scales(cell, extras[batch], lane);
        extras[batch].offsets[lane] = layout.offset(schedule.patch.whole_side(cell, 0));
      }
    tabulate_bottoms();
  }

  void CellBatches::set_metric(const Lane &to) const
  {
    const CellAddress address = address_of(to.cell);
    to.set(CellGeometry::half_width, address.width() / 2);
    const PanelChart &chart = chart_of(address.panel);
    const Vector3 spin =
        problem.planet.rotation_rate * problem.planet.radius * problem.flow_case->rotation_axis();
    to.set(CellGeometry::spin, spin * chart.centre);
    to.set(CellGeometry::spin_x, spin * chart.first);
    to.set(CellGeometry::spin_y, spin * chart.second);
    for (unsigned int side = 0; side < n_sides; ++side)
      to.set(CellGeometry::secants + side, std::sqrt(1 + square(constant_on_side(address, side))));

    const unsigned int n = space.basis.n_nodes;
    const auto [X, Y] = GnomonicGrid(address, space.basis.nodes, space.basis.nodes);
    const NodalValues projected = space.at_nodes(ground.modes(to.cell, lambda));
    for (unsigned int qy = 0; qy < n; ++qy)
    {
      to.set(CellGeometry::X + qy, X[qy]);
      to.set(at.Y + qy, Y[qy]);
      for (unsigned int qx = 0, q = qy * n; qx < n; ++qx, ++q)
      {
        to.set(at.over_rho + q, 1 / std::sqrt(1 + square(X[qx]) + square(Y[qy])));
        to.set(at.over_lambda + q,
               1 / (problem.form == Form::balanced ? projected[q] : area_element(X[qx], Y[qy])));
      }
    }
  }

  void CellBatches::set_ground(const Lane &to) const
  {
    const unsigned int n_points = square(space.basis.n_nodes);
    const double *const area = ground.modes(to.cell, lambda);
    const double *const floor = ground.modes(to.cell, lambda_b);
    for (unsigned int q = 0; q < n_points && at.heights != CellGeometry::absent; ++q)
      to.set(at.heights + q, floor[q] / area[q] - problem.datum);
    if (at.still_mass == CellGeometry::absent || problem.form != Form::balanced)
      return;
    const NodalValues areas_at_nodes = space.at_nodes(area),
                      ground_at_nodes = space.at_nodes(floor);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      const double still = problem.datum * areas_at_nodes[q] - ground_at_nodes[q];
      to.set(at.still_mass + q, still);
      if (at.still_residues != CellGeometry::absent)
        to.set(at.still_residues + q, still - static_cast<Real>(still));
    }
    for (unsigned int m = 0; m < space.basis.n_modes && at.still_modes != CellGeometry::absent; ++m)
      to.set(at.still_modes + m, problem.datum * area[m] - floor[m]);
  }

  void CellBatches::set_gauss_sides(const Lane &to) const
  {
    const Basis &basis = space.basis;
    const CellAddress address = address_of(to.cell);
    const auto [X, Y] = GnomonicGrid(address, basis.nodes, basis.nodes);
    const NodalValues bottom = ground.bottom_at_nodes(to.cell, address, basis);
    const std::array<Basis::Table, 2> ends = {basis.values_at({0.}), basis.values_at({1.})};
    for (unsigned int side = 0; side < n_sides; ++side)
    {
      const double edge = constant_on_side(address, side);
      to.set(at.edges + side, edge);

      const Basis::Table &across = ends[side == 1 || side == 2 ? 1 : 0];
      std::array<double, max_nodes> on_side;
      basis.evaluate(bottom.data(), side % 2 == 0 ? basis.values : across,
                     side % 2 == 0 ? across : basis.values, on_side.data());
      for (unsigned int k = 0; k < basis.n_nodes; ++k)
      {
        const unsigned int point = point_of_line(side, k, basis.n_nodes);
        to.set(at.side_over_rho + point,
               1 / std::sqrt(1 + square(edge) + square((side % 2 == 0 ? X : Y)[k])));
        to.set(at.side_heights + point, on_side[k] - problem.datum);
      }
    }
  }

  void CellBatches::set_scales(const unsigned int cell, Extras &extra,
                               const unsigned int lane) const
  {
    const CellScales<double> own = scales_of(problem, address_of(cell));
    extra.scales.over_length[lane] = own.over_length;
    extra.scales.gradient_x[lane] = own.gradient_x;
    extra.scales.gradient_y[lane] = own.gradient_y;
    extra.over_lambda[lane] = 1 / ground.mean(cell, lambda);
  }

  void CellBatches::tabulate_bottoms()
  {
    const CellGrid nodes(space.basis, space.basis.nodes, space.basis.nodes);
    const bool all_have_one = !space.basis.is_collocated() && problem.terms.find<Head>() != nullptr;
    std::size_t n_entries = 0;
    for (unsigned int batch = 0; batch < size(); ++batch)
      for (const unsigned int cell : schedule.cell_batches()[batch])
        if (!extras[batch].bottom && (all_have_one || has_bottom(ground, cell)))
          extras[batch].bottom = std::exchange(n_entries, n_entries + nodes.size());
    bottoms.resize(n_entries, {-problem.datum, {0., 0.}});

    for (unsigned int batch = 0; batch < size(); ++batch)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        const unsigned int cell = schedule.cell_batches()[batch][lane];
        if (!has_bottom(ground, cell))
          continue;
        const GridFunction bottom = bottom_of(ground, cell, address_of(cell), nodes);
        for (std::size_t q = 0; q < nodes.size(); ++q)
        {
          Bottom<Pack> &entry = bottoms[*extras[batch].bottom + q];
          entry.height[lane] = bottom.value[q] - problem.datum;
          entry.slope.x[lane] = bottom.dx[q];
          entry.slope.y[lane] = bottom.dy[q];
        }
      }
  }

  Pack CellBatches::courant_rate(const unsigned int batch, const FlowKernel &kernel,
                                 const CellBatch &tables, const Pack *modes) const
  {
    // This is NaN if a tracer is not finite. A node passes that on to the first within a step.
    Pack fault = 0.;
    for (std::size_t c = n_flow_components; c < problem.n_unknown_components(); ++c)
      fault += 0. * modes[c * space.basis.n_modes];

    const Extras &extra = extras[batch];
    const auto [wind, depth] = kernel.speeds(tables, modes, extra.over_lambda);
    return fault + extra.scales.courant_rate(problem, wind, depth);
  }

  void CellBatches::each_position(
      const unsigned int batch, const Basis &basis,
      const std::function<void(unsigned int, unsigned int, const Position &)> &visit) const
  {
    const unsigned int n = basis.n_nodes;
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
    {
      const CellAddress address = address_of(schedule.cell_batches()[batch][lane]);
      const GnomonicGrid grid(address, basis.nodes, basis.nodes);
      for (unsigned int q = 0; q < n * n; ++q)
        visit(lane, q, Position(chart_of(address.panel).point(grid.X[q % n], grid.Y[q / n])));
    }
  }

  const Pack *CellBatches::bottom_at_nodes(const unsigned int batch) const
  {
    if (heights.empty())
    {
      const unsigned int n_points = square(space.basis.n_nodes);
      NodeTable table(size(), n_points);
      for (unsigned int index = 0; index < size(); ++index)
        for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        {
          const unsigned int cell = schedule.cell_batches()[index][lane];
          const NodalValues bottom = ground.bottom_at_nodes(cell, address_of(cell), space.basis);
          for (unsigned int q = 0; q < n_points; ++q)
          {
            table[index][q][lane] = bottom[q];
            is_flat = is_flat && bottom[q] == 0;
          }
        }
      heights = is_flat ? NodeTable(1, n_points) : std::move(table);
    }
    return heights[is_flat ? 0 : batch];
  }

  const BatchPanels &CellBatches::panels(const unsigned int batch) const
  {
    for (std::size_t index = all_panels.size(); index < size(); ++index)
    {
      BatchPanels &panels = all_panels.emplace_back();
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        const PanelChart &chart = chart_of(address_of(schedule.cell_batches()[index][lane]).panel);
        BatchPanels::Axes &axes = panels.parts[lane / n_lanes];
        for (unsigned int d = 0; d < 3; ++d)
        {
          axes.centre[d][lane % n_lanes] = chart.centre[d];
          axes.first[d][lane % n_lanes] = chart.first[d];
          axes.second[d][lane % n_lanes] = chart.second[d];
        }
      }
    }
    return all_panels[batch];
  }

  const Pack &CellBatches::area(const unsigned int batch) const
  {
    for (std::size_t index = areas.size(); index < size(); ++index)
    {
      Pack &own = areas.emplace_back(0.);
      unsigned int lane = 0;
      for (const unsigned int cell : Schedule::distinct(schedule.cell_batches()[index]))
        own[lane++] =
            schedule.is_copy(cell) ? 0 : square(address_of(cell).width() * problem.planet.radius);
    }
    return areas[batch];
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
