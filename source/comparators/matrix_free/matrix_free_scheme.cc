// The time steps of dg_matrix_free. sphere_operator.cc has its loops.
#include "comparators/matrix_free/matrix_free_scheme.h"
#include "comparators/matrix_free/sphere_operator.h"
#include "mesh/cubed_sphere.h"

#include <rkdleg/geometry/chart_point.h>

namespace rkdleg::internal
{
  namespace
  {
    class MatrixFreeScheme final : public Scheme
    {
    public:
      explicit MatrixFreeScheme(const Solution &solution)
          : problem(solution.problem), sphere_operator(solution),
            state(sphere_operator.zero_vector()), stage_state(state), increment(state),
            stage_rate(state), scales(solution.mesh.n_owned_cells())
      {
        for (unsigned int cell = 0; cell < scales.size(); ++cell)
        {
          const CellAddress address = solution.mesh.address(cell);
          const ChartPoint centre(address, 0.5, 0.5);
          const double over_length = 1 / (problem.planet.radius * address.width());
          scales[cell] = {1 / solution.mean(cell, lambda), over_length,
                          over_length * centre.gradients[0].norm(),
                          over_length * centre.gradients[1].norm()};
        }
      }

      void load(const Solution &solution, double /*time*/) override
      {
        each_component([&](const unsigned int cell, const unsigned int c)
                       { sphere_operator.set_modes(state, cell, c, solution.modes(cell, c)); });
      }

      void store(Solution &solution) const override
      {
        each_component([&](const unsigned int cell, const unsigned int c)
                       { sphere_operator.get_modes(state, cell, c, solution.modes(cell, c)); });
      }

      void advance(const Step &step) override
      {
        // The registers are those of Stage.
        stage_state.copy_locally_owned_data_from(state);
        increment = 0.;
        for (const Stage &stage : step.integrator.stages)
        {
          sphere_operator.evaluate(step.time + stage.time * step.length, stage_state, stage_rate);
          const Stage weights = stage; // a copy cannot alias the registers
          const double *const U = state.begin(), *const L = stage_rate.begin();
          double *const S = stage_state.begin(), *const D = increment.begin();
          for (std::size_t i = 0, n = state.locally_owned_size(); i < n; ++i)
          {
            const double k = step.length * L[i];
            S[i] = U[i] + (weights.state_from_increment * D[i] + weights.state_from_rate * k);
            D[i] = weights.increment_kept * D[i] + weights.increment_from_rate * k;
          }
        }
        state.swap(stage_state);
        if (problem.filter)
          filter(step.length);
        sphere_operator.failure.throw_if_any();
      }

      void evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                    const dealii::ArrayView<double> &rate) override
      {
        AssertDimension(unknowns.size(), state.locally_owned_size());
        AssertDimension(rate.size(), unknowns.size());
        const auto start_of = [&](const std::size_t cell, const unsigned int c)
        { return (cell * n_flow_components + c) * problem.unknown_modes(); };

        each_component(
            [&](const unsigned int cell, const unsigned int c)
            { sphere_operator.set_modes(stage_state, cell, c, &unknowns[start_of(cell, c)]); });
        sphere_operator.evaluate(time, stage_state, stage_rate);
        sphere_operator.failure.throw_if_any();
        each_component(
            [&](const unsigned int cell, const unsigned int c)
            { sphere_operator.get_modes(stage_rate, cell, c, &rate[start_of(cell, c)]); });
      }

      double courant_rate() const override
      {
        double largest = 0;
        for (unsigned int cell = 0; cell < scales.size(); ++cell)
        {
          const CellScales &scale = scales[cell];
          const auto mean = [&](const Component c) { return sphere_operator.mean(state, cell, c); };
          const Conserved<double> U = {mean(lambda_h), {mean(lambda_hu), mean(lambda_hv)}};
          const auto [u, v] = velocity_of(U);
          const double c = wave_speed(depth_of(U.mass, scale.over_lambda), problem.planet.gravity);

          // A stiff term, such as viscosity, would add StepRule::rate_of_terms() to this.
          const double rate = problem.step_rule.rate(u * scale.over_length, v * scale.over_length,
                                                     c * scale.across_x, c * scale.across_y);
          if (!std::isfinite(rate))
            return std::numeric_limits<double>::infinity();
          largest = std::max(largest, rate);
        }
        return largest;
      }

    private:
      /// What turns the mean state of a cell into the arguments of StepRule.
      struct CellScales
      {
        double over_lambda; ///< of the mean Lambda
        double over_length; ///< of R times the cell's width, 1/m

        /// The cells in a metre along the gradients of x and y, at the centre.
        double across_x, across_y;
      };

      void filter(const double step)
      {
        const unsigned int n = problem.unknown_modes();
        for (unsigned int cell = 0; cell < scales.size(); ++cell)
        {
          std::array<double, std::size_t{2} * max_modes> momentum;
          sphere_operator.get_modes(state, cell, lambda_hu, momentum.data());
          sphere_operator.get_modes(state, cell, lambda_hv, &momentum[n]);
          if (!problem.filter->apply(momentum.data(), nullptr,
                                     sphere_operator.mean(state, cell, lambda_h),
                                     step * scales[cell].over_length))
            continue;
          sphere_operator.set_modes(state, cell, lambda_hu, momentum.data());
          sphere_operator.set_modes(state, cell, lambda_hv, &momentum[n]);
        }
      }

      /// Calls visit(cell, component) for all unknowns of this rank.
      template <typename Visit>
      void each_component(const Visit &visit) const
      {
        for (unsigned int cell = 0; cell < scales.size(); ++cell)
          for (unsigned int c = 0; c < n_flow_components; ++c)
            visit(cell, c);
      }

      const Problem &problem;
      SphereOperator sphere_operator;
      SphereOperator::Vector state, stage_state, increment, stage_rate;
      std::vector<CellScales> scales;
    };
  } // namespace

  std::unique_ptr<Scheme> make_matrix_free_scheme(const Solution &solution)
  {
    return std::make_unique<MatrixFreeScheme>(solution);
  }
} // namespace rkdleg::internal
