#include "diagnostics/samplers.h"

#include "space/subcells.h"
#include "state/solution.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    struct NodalState : NodalDepths
    {
      NodalState(const Problem &problem, const double *modes) : NodalDepths(problem, modes)
      {
        const std::size_t n = problem.space.storage.n_modes;
        for (std::size_t q = 0; q < n; ++q)
        {
          const bool is_dry = problem.allows_dry_land() && h[q] >= 0 && h[q] <= problem.dry_depth();
          h[q] = is_dry ? 0 : h[q];
          u[q] = is_dry ? 0 : modes[lambda_hu * n + q] / modes[q];
          v[q] = is_dry ? 0 : modes[lambda_hv * n + q] / modes[q];
          surface[q] = h[q] + b[q];
        }
      }

      NodalValues u, v, surface;
    };

    void sample_polynomials(const Problem &problem, const NodalState &nodes, const double width,
                            const CellGrid &grid, GridState &state)
    {
      const Basis &basis = problem.space.storage;
      state.u.evaluate(basis, nodes.u.data(), width, grid);
      state.v.evaluate(basis, nodes.v.data(), width, grid);
      state.h.evaluate(basis, nodes.surface.data(), width, grid);
      basis.evaluate(nodes.h.data(), grid.values_x, grid.values_y, state.h.value.data());
      basis.evaluate(nodes.b.data(), grid.values_x, grid.values_y, state.b.value.data());
      if (!problem.allows_dry_land())
        return;

      // The polynomial of a rough bottom may rise through the surface between the nodes.
      const double least = *std::min_element(nodes.h.begin(), nodes.h.begin() + basis.n_modes) / 2;
      for (std::size_t q = 0; q < grid.size(); ++q)
        if (const double lack = least - state.h.value[q]; lack > 0)
        {
          state.h.value[q] += lack;
          state.b.value[q] -= lack;
        }
    }

    void sample_subcell(const NodalState &nodes, const SubcellPoint &point, const double width,
                        const std::size_t q, GridState &state)
    {
      const auto is_wet = [&](const unsigned int node) { return nodes.h[node] != 0; };
      const bool is_among_wet = std::all_of(point.corners.begin(), point.corners.end(), is_wet);
      const auto value_of = [&](const NodalValues &values)
      {
        return is_among_wet ? point.between([&](const unsigned int node) { return values[node]; })
                            : SubcellPoint::Value{values[point.node], 0, 0};
      };
      const auto set = [&](GridFunction &function, const SubcellPoint::Value &value)
      {
        function.value[q] = value.value;
        function.dx[q] = value.by_xi / width;
        function.dy[q] = value.by_eta / width;
      };
      set(state.u, value_of(nodes.u));
      set(state.v, value_of(nodes.v));
      state.b.value[q] = value_of(nodes.b).value;

      // The surface slopes towards lower land, and is level against higher land.
      const double own = nodes.surface[point.node];
      const SubcellPoint::Value slope = point.between(
          [&](const unsigned int node)
          {
            return !is_wet(point.node) ? 0
                   : is_wet(node)      ? nodes.surface[node]
                                       : std::min(nodes.surface[node], own);
          });
      set(state.h, {value_of(nodes.h).value, slope.by_xi, slope.by_eta});
    }
  } // namespace

  void sample_nodal_cell(const Problem &problem, const double *modes, const double width,
                         const CellGrid &grid, GridState &state)
  {
    const Basis &basis = problem.space.storage;
    state.area.evaluate(basis, modes + std::size_t{lambda} * basis.n_modes, width, grid);
    for (GridFunction *const function : {&state.h, &state.u, &state.v, &state.b})
      for (std::vector<double> *const part : {&function->value, &function->dx, &function->dy})
        part->assign(grid.size(), 0.);

    const NodalState nodes(problem, modes);
    if (!nodes.is_troubled)
      return sample_polynomials(problem, nodes, width, grid, state);
    std::size_t q = 0;
    for (const double eta : grid.eta)
      for (const double xi : grid.xi)
        sample_subcell(nodes, SubcellPoint(basis, xi, eta), width, q++, state);
  }

  namespace
  {
    /// What the tracers of a cell share.
    class TracerSampler
    {
    public:
      TracerSampler(const Problem &problem, const double *modes, const CellGrid &grid)
          : space(problem.space), basis(space.storage), grid(grid), modes(modes),
            is_nodal(problem.space.has_subcells()),
            fluid_at_nodes(space.at_nodes(modes_of(lambda_h)))
      {
        is_wet.fill(true);
        if (!is_nodal)
        {
          fluid.resize(grid.size());
          basis.evaluate(modes_of(lambda_h), grid.values_x, grid.values_y, fluid.data());
          return;
        }
        if (!problem.allows_dry_land())
          return;
        const NodalDepths depths(problem, modes);
        for (unsigned int q = 0; q < basis.n_modes; ++q)
          is_wet[q] = depths.h[q] > problem.dry_depth();
        if (depths.is_troubled)
          for (const double eta : grid.eta)
            for (const double xi : grid.xi)
              subcells.emplace_back(basis, xi, eta);
      }

      void sample(const unsigned int component, double *const values) const
      {
        if (!is_nodal)
        {
          basis.evaluate(modes_of(component), grid.values_x, grid.values_y, values);
          std::transform(values, values + grid.size(), fluid.begin(), values, ratio);
          return;
        }
        const NodalValues nodal = at_nodes(component);
        if (subcells.empty())
          basis.evaluate(nodal.data(), grid.values_x, grid.values_y, values);
        for (std::size_t q = 0; q < subcells.size(); ++q)
        {
          const SubcellPoint &point = subcells[q];
          values[q] =
              std::all_of(point.corners.begin(), point.corners.end(),
                          [&](const unsigned int node) { return is_wet[node]; })
                  ? point.between([&](const unsigned int node) { return nodal[node]; }).value
                  : nodal[point.node];
        }
      }

      /// Clamps the wet points to the tracer's bounds, widened to hold the wet nodes.
      void clamp(const Tracer &tracer, const unsigned int component, double *const values) const
      {
        double low = tracer.low, high = tracer.high;
        if (std::none_of(values, values + grid.size(),
                         [&](const double value) { return value < low || value > high; }))
          return;
        const NodalValues nodal = at_nodes(component);
        for (unsigned int q = 0; q < square(space.basis.n_nodes); ++q)
          if (is_wet[q])
          {
            low = std::min(low, nodal[q]);
            high = std::max(high, nodal[q]);
          }
        for (std::size_t q = 0; q < grid.size(); ++q)
          if (subcells.empty() || is_wet[subcells[q].node])
            values[q] = std::clamp(values[q], low, high);
      }

    private:
      static double ratio(const double of_tracer, const double of_fluid)
      {
        return of_fluid == 0 ? 0 : of_tracer / of_fluid;
      }

      const double *modes_of(const unsigned int component) const
      {
        return modes + std::size_t{component} * basis.n_modes;
      }

      NodalValues at_nodes(const unsigned int component) const
      {
        NodalValues result = space.at_nodes(modes_of(component));
        for (unsigned int q = 0; q < square(space.basis.n_nodes); ++q)
          result[q] = is_wet[q] ? ratio(result[q], fluid_at_nodes[q]) : 0;
        return result;
      }

      const Space &space;
      const Basis &basis;
      const CellGrid &grid;
      const double *modes;
      bool is_nodal;

      std::array<bool, std::tuple_size_v<NodalValues>> is_wet = {};

      /// Lambda h at the nodes, and in the modal spaces also on the grid.
      NodalValues fluid_at_nodes;
      std::vector<double> fluid;

      /// The grid's points, in a troubled cell.
      std::vector<SubcellPoint> subcells;
    };
  } // namespace

  std::vector<double> sample_tracers_of_cell(const Problem &problem, const double *modes,
                                             const std::vector<unsigned int> &tracers,
                                             const CellGrid &grid)
  {
    const TracerSampler sampler(problem, modes, grid);
    std::vector<double> values(tracers.size() * grid.size());
    double *next = values.data();
    for (const unsigned int k : tracers)
    {
      AssertIndexRange(k, problem.tracers.size());
      sampler.sample(first_tracer + k, next);
      if (const Tracer &tracer = problem.tracers.all[k]; tracer.is_bounded())
        sampler.clamp(tracer, first_tracer + k, next);
      next += grid.size();
    }
    return values;
  }
} // namespace rkdleg::internal
