#include "comparators/reference/stiffness.h"

#include "comparators/reference/source_terms.h"
#include "physics/friction.h"
#include "terms/sources.h"

namespace rkdleg::internal::reference
{
  namespace
  {
    /// The lesser size of a formula's two one-sided derivatives by a variable.
    double slope_of(const SphereFormula &formula, const Position &position, const double time,
                    std::vector<double> variables, const std::size_t variable, const double size)
    {
      const double value = variables[variable], own = formula(position, time, variables),
                   measure = std::max(std::abs(value), size),
                   step = probing_share * (measure > 1e-100 ? measure : 1);
      variables[variable] = value + step;
      const double above = std::abs(formula(position, time, variables) - own);
      variables[variable] = value - step;
      const double below = std::abs(formula(position, time, variables) - own);
      return std::isfinite(above + below) ? std::min(above, below) / step : 0;
    }

    double fastest_feedback_at(const UserSources &sources, const Position &position,
                               const NodeState &state, const Step &step, const double time)
    {
      const auto slope = [&](const unsigned int i, const unsigned int j)
      {
        return slope_of(*sources.tendencies[i], position, time, variables_at(position, state),
                        Tracers::variable_of(j),
                        j == lambda_h ? 0 : step.size_of(quantity_of_unknown(j)));
      };
      std::vector<double> rates(sources.tendencies.size());
      for (const auto &[i, j] : sources.feedbacks)
        rates[i] += std::sqrt(slope(i, j) * slope(j, i));
      return *std::max_element(rates.begin(), rates.end());
    }
  } // namespace

  void throttle_momentum(const NodeGrid &grid, const AtNodes<NodeState> &states, const Step &step,
                         const double time, const std::vector<double> &norms, const Fields &fields,
                         Fields &rate, StepFindings &findings)
  {
    const auto *const friction = grid.problem.terms.find<Friction>();
    if (friction == nullptr)
      return;
    const double tau = step.length / step.stiff_decay;
    for (unsigned int cell = 0; cell < states.size(); ++cell)
    {
      double kappa = 0, fastest = 0;
      for (unsigned int node = 0; node < states[cell].size(); ++node)
      {
        const NodeState &state = states[cell][node];
        const double own =
            quadratic_friction(grid.problem, *friction,
                               Position(grid.cells[cell].metrics[node].position), state, time);
        kappa = std::max(kappa, own / state.area);
        fastest =
            std::max(fastest, friction->drag_rate + 2 * own * state.depth * state.velocity.norm());
      }
      findings.friction_rate = std::max(findings.friction_rate, fastest);

      const auto &indices = grid.cells[cell].indices;
      double stiffness = std::pow(tau * fastest, 4);
      for (const Component c : {lambda_hu, lambda_hv})
      {
        double force = 0;
        for (unsigned int m = 0; m < norms.size(); ++m)
          force += std::abs(norms[m] * rate.block(c)[indices[m]]);
        stiffness += square(4 * tau * tau * kappa * force);
      }
      double momentum = 0, lag = 0;
      for (const Component c : {lambda_hu, lambda_hv})
        for (unsigned int m = 0; m < norms.size(); ++m)
        {
          double &own = rate.block(c)[indices[m]];
          momentum += square(norms[m] * fields.block(c)[indices[m]]);
          lag += square(tau * in_double::lag_share(stiffness)[0] * norms[m] * own);
          own *= in_double::implicit_share(stiffness)[0];
        }
      findings.momentum += momentum;
      findings.lag += lag;
      findings.local_error =
          std::max(findings.local_error,
                   step.error_of_lag(lag, momentum, square(fields.block(lambda_h)[indices[0]])));
    }
  }

  double formula_rate_of(const NodeGrid &grid, const AtNodes<NodeState> &states, const Step &step,
                         const double time)
  {
    const auto *const sources = grid.problem.terms.find<UserSources>();
    double fastest = 0;
    for (unsigned int cell = 0; cell < states.size() && sources != nullptr; ++cell)
      for (unsigned int node = 0; node < states[cell].size(); ++node)
        fastest = std::max(fastest, fastest_feedback_at(
                                        *sources, Position(grid.cells[cell].metrics[node].position),
                                        states[cell][node], step, time));
    return fastest;
  }

  std::vector<double> sizes_of(const NodeGrid &grid, const Fields &fields)
  {
    std::vector<double> sizes(first_tracer_quantity + grid.problem.tracers.size());
    for (const NodeGrid::GridCell &cell : grid.cells)
      for (unsigned int k = 0; k < grid.problem.n_unknown_components(); ++k)
      {
        const double mean = fields.block(component_of_unknown(k))[cell.indices[0]];
        double &size = sizes[quantity_of_unknown(k)];
        size = std::max(size, std::abs(k == 0 ? mean : mean / fields.block(0)[cell.indices[0]]));
      }
    return sizes;
  }
} // namespace rkdleg::internal::reference
