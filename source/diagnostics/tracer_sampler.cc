#include "diagnostics/tracer_sampler.h"
#include "space/subcells.h"
#include "state/trouble.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// What the tracers of a cell share.
    class TracerSampler
    {
    public:
      TracerSampler(const Problem &problem, const double *modes, const CellGrid &grid)
          : basis(problem.space.storage), grid(grid), modes(modes),
            is_nodal(problem.space.has_subcells())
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
        for (unsigned int q = 0; q < square(basis.n_nodes); ++q)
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
        const double *of_tracer = modes_of(component), *of_fluid = modes_of(lambda_h);
        NodalValues result, nodal_fluid;
        if (!is_nodal)
        {
          basis.evaluate(of_tracer, basis.values, basis.values, result.data());
          basis.evaluate(of_fluid, basis.values, basis.values, nodal_fluid.data());
          of_tracer = result.data();
          of_fluid = nodal_fluid.data();
        }
        for (unsigned int q = 0; q < square(basis.n_nodes); ++q)
          result[q] = is_wet[q] ? ratio(of_tracer[q], of_fluid[q]) : 0;
        return result;
      }

      const Basis &basis;
      const CellGrid &grid;
      const double *modes;
      bool is_nodal;

      std::array<bool, std::tuple_size_v<NodalValues>> is_wet = {};

      /// Lambda h on the grid, in the modal spaces.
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
