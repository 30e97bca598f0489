#include "comparators/reference/reference_scheme.h"
#include "comparators/reference/source_terms.h"
#include "comparators/reference/stiffness.h"
#include "comparators/reference/tracers.h"
#include "comparators/reference/weak_form.h"
#include "mesh/cubed_sphere.h"
#include "time/stage_fit.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>

namespace rkdleg::internal::reference
{
  namespace
  {
    class ReferenceScheme final : public Scheme
    {
    public:
      explicit ReferenceScheme(const Solution &solution) : problem(solution.problem), dofs(sphere)
      {
        for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
          addresses.push_back(solution.mesh.address(cell));
        const auto cells = create_sphere(sphere, solution.mesh.cells_per_edge(), addresses);

        const Basis &basis = problem.space.storage;
        if (basis.kind == SpaceKind::P)
          dofs.distribute_dofs(dealii::FE_DGP<2, 3>(basis.degree));
        else
          dofs.distribute_dofs(dealii::FE_DGQLegendre<2, 3>(basis.degree));
        std::vector<CellAddress> active_addresses(cells.size());
        for (unsigned int cell = 0; cell < cells.size(); ++cell)
          active_addresses[cells[cell]->active_cell_index()] = addresses[cell];
        grid = std::make_unique<NodeGrid>(problem, dofs, active_addresses);
        for (const Sphere::cell_iterator &cell : cells)
          indices.push_back(grid->cells[cell->active_cell_index()].indices);

        // Both elements order their modes as Basis does, but normalise them.
        for (unsigned int j = 0; j <= basis.degree; ++j)
          for (unsigned int i = 0; i < row_length(basis.kind, basis.degree, j); ++i)
            norms.push_back(std::sqrt((2 * i + 1) * (2 * j + 1)));

        inverse_mass.reinit(problem.n_components(), dofs.n_dofs());
        each_unknown(
            [&](const unsigned int cell, const unsigned int c, const unsigned int m)
            {
              inverse_mass.block(c)[indices[cell][m]] =
                  1 / (problem.planet.radius * square(addresses[cell].width()));
            });
      }

      bool amends_what_it_loads() const override
      {
        return problem.tracers.keeps_bounds || problem.flow_case->prescribes_wind();
      }

      void load(const Solution &solution, const double time) override
      {
        fields = fields_of(solution);
        keep_bounds(*grid, fields);
        if (problem.flow_case->prescribes_wind())
          set_momentum(time);
      }

      void hold(const Solution &background) override
      {
        held.reinit(0);
        held_fields = fields_of(background);
        held = rate_of(held_fields, grid->states(held_fields, 0), 0).all;
      }

      void evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                    const dealii::ArrayView<double> &rate) override
      {
        Fields given = fields;
        std::size_t next = 0;
        each_unknown([&](const unsigned int cell, const unsigned int c, const unsigned int m)
                     { given.block(c)[indices[cell][m]] = unknowns[next++] / norms[m]; });
        const Fields result = rate_of(given, grid->states(given, time), time).all;
        next = 0;
        each_unknown([&](const unsigned int cell, const unsigned int c, const unsigned int m)
                     { rate[next++] = result.block(c)[indices[cell][m]] * norms[m]; });
      }

      void advance(const Step &step) override
      {
        // What the sources add is one more unknown of the Runge-Kutta method, and starts at 0.
        start = fields;
        Fields increment;
        increment.reinit(fields);
        dealii::Vector<double> added(fields.n_blocks()), added_increment = added, cut;
        found = StepFindings(problem.tracers.size());
        std::vector<std::vector<std::vector<double>>> watched;
        for (const Stage &stage : step.integrator.stages)
        {
          const double time = step.time + stage.time * step.length,
                       to_state = stage.state_from_rate * step.length,
                       to_increment = stage.increment_from_rate * step.length;
          const AtNodes<NodeState> states = grid->states(fields, time);
          const bool is_first = &stage == &step.integrator.stages.front(),
                     is_last = &stage == &step.integrator.stages.back();
          Rate rate = rate_of(fields, states, time, is_first || is_last ? &step : nullptr);
          StepFindings unused;
          throttle_momentum(*grid, states, step, time, norms, fields, rate.all,
                            is_last ? found : unused);
          if (is_last)
            found.sizes = sizes_of(*grid, fields);
          if (is_last && step.finds_formula_rate)
            found.formula_rate = formula_rate_of(*grid, states, step, time);
          found.local_error = std::max(found.local_error, rate.local_error);
          watched.push_back(std::move(rate.watched));

          fields = start;
          fields.add(stage.state_from_increment, increment, to_state, rate.all);
          increment.sadd(stage.increment_kept, to_increment, rate.all);

          added = cut = keep_bounds(*grid, fields);
          added.add(stage.state_from_increment, added_increment, to_state, rate.adding);
          added_increment.sadd(stage.increment_kept, to_increment, rate.adding);
        }
        if (problem.filter)
          filter(step.length);
        if (problem.flow_case->prescribes_wind())
          set_momentum(step.time + step.length);

        for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
          if (quantity_of_unknown(k) != wind_quantity)
          {
            const double area = square(problem.planet.radius);
            found.added[quantity_of_unknown(k)] = area * added[component_of_unknown(k)];
            found.cut[quantity_of_unknown(k)] = area * cut[component_of_unknown(k)];
          }
        estimate_errors(step, watched);
      }

      void take_back_step() override { fields = start; }
      StepFindings findings() const override { return found; }

      double courant_rate() const override
      {
        double largest = 0;
        for (unsigned int cell = 0; cell < addresses.size(); ++cell)
        {
          const CellAddress &address = addresses[cell];
          const auto mean = [&](const Component c) { return fields.block(c)[indices[cell][0]]; };
          const Metric centre(address.panel, dealii::Point<3>(address.position(0.5, 0.5).unit));
          const double length = problem.planet.radius * address.width();
          const double depth = mean(lambda_h) / mean(lambda), u = mean(lambda_hu) / mean(lambda_h),
                       v = mean(lambda_hv) / mean(lambda_h),
                       c = wave_speed(depth, problem.planet.gravity);
          const double across_x = centre.duals[0].norm() / length,
                       across_y = centre.duals[1].norm() / length;
          const StepRule &rule = problem.step_rule;
          const double rate = rule.rate(u / length, v / length, c * across_x, c * across_y) +
                              rule.rate_of_terms(across_x, across_y);
          if (!std::isfinite(rate))
            return std::numeric_limits<double>::infinity();
          largest = std::max(largest, rate);
        }
        return largest;
      }

      void store(Solution &solution) const override
      {
        each_unknown(
            [&](const unsigned int cell, const unsigned int c, const unsigned int m)
            { solution.modes(cell, c)[m] = fields.block(c)[indices[cell][m]] * norms[m]; });
      }

    private:
      /// The change in a second.
      struct Rate
      {
        Fields all;

        /// For each component, the sources' share of it, integrated over the charts.
        dealii::Vector<double> adding;

        /// As SourceTerms has them.
        std::vector<std::vector<double>> watched;
        double local_error;
      };

      Rate rate_of(const Fields &given, const AtNodes<NodeState> &states, const double time,
                   const Step *step = nullptr) const
      {
        SourceTerms sources = source_terms(*grid, states, time, held, step);
        Rate rate = {std::move(sources.rate), dealii::Vector<double>(given.n_blocks()),
                     std::move(sources.watched), sources.local_error};
        for (const NodeGrid::GridCell &cell : grid->cells)
          for (unsigned int c = 0; c < given.n_blocks(); ++c)
            rate.adding[c] += rate.all.block(c)[cell.indices[0]] * square(cell.width);

        const DiffusedWater diffused = problem.terms.find<Viscosity>() != nullptr
                                           ? add_viscous_terms(*grid, states, rate.all)
                                           : DiffusedWater();
        Fields flow = weak_form(dofs, given, time, {*grid, states, diffused});
        flow.scale(inverse_mass);
        rate.all += flow;
        if (problem.flow_case->prescribes_wind())
          rate.all.block(lambda_hu) = rate.all.block(lambda_hv) = 0;
        return rate;
      }

      /// From what each stage has watched.
      void estimate_errors(const Step &step,
                           const std::vector<std::vector<std::vector<double>>> &watched)
      {
        const StageFit fit(step.integrator);
        for (unsigned int cell = 0; cell < addresses.size(); ++cell)
          for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
          {
            StageFit::Sums sums = {};
            for (std::size_t stage = 0; stage < watched.size(); ++stage)
              fit.add(stage, step.length * watched[stage][cell][k], sums);
            found.changes[quantity_of_unknown(k)] += fit.size(sums);
            found.errors[quantity_of_unknown(k)] += fit.error(sums);
          }
      }

      void filter(const double step)
      {
        const std::size_t n = norms.size();
        for (unsigned int cell = 0; cell < addresses.size(); ++cell)
        {
          const auto momentum_of = [&](const Fields &given)
          {
            std::vector<double> modes(given.n_blocks() > 0 ? 2 * n : 0);
            for (std::size_t m = 0; m < modes.size(); ++m)
              modes[m] = given.block(lambda_hu + m / n)[indices[cell][m % n]] * norms[m % n];
            return modes;
          };
          std::vector<double> momentum = momentum_of(fields), spared = momentum_of(held_fields);
          if (problem.filter->apply(momentum.data(), spared.empty() ? nullptr : spared.data(),
                                    fields.block(lambda_h)[indices[cell][0]],
                                    step / (problem.planet.radius * addresses[cell].width())))
            for (std::size_t m = 0; m < 2 * n; ++m)
              fields.block(lambda_hu + m / n)[indices[cell][m % n]] = momentum[m] / norms[m % n];
        }
      }

      /// To the projection of Lambda h times the prescribed wind.
      void set_momentum(const double time)
      {
        const AtNodes<NodeState> states = grid->states(fields, time);
        fields.block(lambda_hu) = fields.block(lambda_hv) = 0;
        for (unsigned int cell = 0; cell < states.size(); ++cell)
          for (unsigned int node = 0; node < states[cell].size(); ++node)
          {
            const NodeState &state = states[cell][node];
            grid->add_momentum(fields, cell, node, state.area * state.depth * state.velocity);
          }
      }

      Fields fields_of(const Solution &solution) const
      {
        Fields result(problem.n_components(), dofs.n_dofs());
        for (unsigned int cell = 0; cell < addresses.size(); ++cell)
          for (unsigned int c = 0; c < result.n_blocks(); ++c)
            for (unsigned int m = 0; m < norms.size(); ++m)
              result.block(c)[indices[cell][m]] = solution.modes(cell, c)[m] / norms[m];
        return result;
      }

      /// In the order of Solution::get_unknowns().
      template <typename Visit>
      void each_unknown(const Visit &visit) const
      {
        for (unsigned int cell = 0; cell < addresses.size(); ++cell)
          for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
            for (unsigned int m = 0; m < norms.size(); ++m)
              visit(cell, component_of_unknown(k), m);
      }

      const Problem &problem;
      Sphere sphere;
      Dofs dofs;
      std::unique_ptr<NodeGrid> grid;
      Fields fields, inverse_mass;

      /// The background, and its rate. They have no blocks before hold().
      Fields held_fields, held;

      /// Of the last step.
      Fields start;
      StepFindings found;

      /// By the cells of the Solution.
      std::vector<CellAddress> addresses;
      std::vector<std::vector<dealii::types::global_dof_index>> indices;

      std::vector<double> norms;
    };
  } // namespace
} // namespace rkdleg::internal::reference

namespace rkdleg::internal
{
  std::unique_ptr<Scheme> make_reference_scheme(const Solution &solution)
  {
    return std::make_unique<reference::ReferenceScheme>(solution);
  }
} // namespace rkdleg::internal
