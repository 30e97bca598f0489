#include "config/formula_checks.h"
#include "base/collective.h"
#include "space/cell_points.h"

namespace rkdleg::internal
{
  namespace
  {
    /// In the order of Tracers::state_names().
    std::vector<double> initial_state_at(const Problem &problem, const Position &position)
    {
      const Flow flow = problem.flow_case->flow(position, 0);
      const double bottom = problem.flow_case->bottom(position),
                   depth = std::max(flow.surface - bottom, 0.),
                   wet = depth > problem.dry_depth() ? 1 : 0;
      std::vector<double> state = {depth, bottom, wet * flow.eastward_wind,
                                   wet * flow.northward_wind};
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
        state.push_back(wet * problem.tracers.value(k, position, 0));
      return state;
    }

    std::vector<TermFormula> formulas_of(const Problem &problem)
    {
      std::vector<TermFormula> all;
      for (const Term *const term : problem.terms_and_tracers())
        for (const TermFormula &formula : term->formulas())
          all.push_back(formula);
      return all;
    }

    /// The size of a formula's derivative by a variable. It is the lesser of the two one-sided
    /// ones, so that a jump or the edge of a root does not count.
    double steepness(const SphereFormula &formula, const Position &position,
                     std::vector<double> state, const std::size_t variable, const double step)
    {
      const double own = formula(position, 0, state);
      state[variable] += step;
      const double above = std::abs(formula(position, 0, state) - own);
      state[variable] -= 2 * step;
      const double below = std::abs(formula(position, 0, state) - own);
      return std::isfinite(above + below) ? std::min(above, below) / step : 0;
    }
  } // namespace

  void check_formulas(const Problem &problem, const unsigned int cells_per_edge)
  {
    const std::vector<TermFormula> formulas = formulas_of(problem);
    if (formulas.empty() && problem.tracers.size() == 0)
      return;
    each_node_position(cells_per_edge, problem.space.storage.nodes,
                       [&](const Position &position)
                       {
                         // On dry land only the depth has a tendency.
                         const std::vector<double> state = initial_state_at(problem, position);
                         for (const TermFormula &one : formulas)
                           if (state[0] > problem.dry_depth() || one.tendency_of.value_or(0) == 0)
                             one.formula->finite_value(position, 0, state);
                       });
  }

  void check_tracers(const Problem &problem, const unsigned int cells_per_edge,
                     const MPI_Comm communicator)
  {
    const auto check = [&](const Position &position)
    {
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
        problem.tracers.value(k, position, 0);
    };
    if (problem.tracers.size() > 0)
      on_every_rank(communicator,
                    [&]
                    {
                      each_node_position(cells_per_edge, problem.space.storage.nodes, check,
                                         rank_in(communicator), size_of(communicator));
                    });
  }

  double fastest_rate_of_formulas(const Problem &problem)
  try
  {
    const std::vector<std::string> names = problem.tracers.state_names();
    std::vector<std::vector<const SphereFormula *>> tendencies(names.size());
    for (const TermFormula &one : formulas_of(problem))
      if (one.tendency_of)
        tendencies[*one.tendency_of].push_back(one.formula);

    // Only a variable that acts on itself, or on another that acts back, can decay or swing.
    const auto depends = [&](const std::size_t i, const std::size_t j)
    {
      return std::any_of(tendencies[i].begin(), tendencies[i].end(),
                         [&](const SphereFormula *one) { return one->formula.uses(names[j]); });
    };
    std::vector<std::array<std::size_t, 2>> pairs;
    for (std::size_t i = 0; i < names.size(); ++i)
      for (std::size_t j = 0; j < names.size(); ++j)
        if (depends(i, j) && depends(j, i))
          pairs.push_back({i, j});
    if (pairs.empty())
      return 0;

    std::vector<std::pair<Position, std::vector<double>>> samples;
    std::vector<double> sizes(names.size());
    each_node_position(16, {0.5},
                       [&](const Position &position)
                       {
                         const std::vector<double> state = initial_state_at(problem, position);
                         if (!(state[0] > problem.dry_depth()))
                           return;
                         samples.emplace_back(position, state);
                         for (std::size_t k = 0; k < sizes.size(); ++k)
                           sizes[k] = std::max(sizes[k], std::abs(state[k]));
                       });

    // Gershgorin's bound on the Jacobian J, with sqrt(J_ij J_ji) in the place of J_ij, since that
    // does not depend on the variables' units.
    double fastest = 0;
    for (const auto &sample : samples)
    {
      const auto slope = [&](const std::size_t i, const std::size_t j)
      {
        double sum = 0;
        for (const SphereFormula *const formula : tendencies[i])
          sum += steepness(*formula, sample.first, sample.second, j,
                           1e-4 * (sizes[j] > 0 ? sizes[j] : 1));
        return sum;
      };
      std::vector<double> rates(names.size());
      for (const auto &[i, j] : pairs)
        fastest = std::max(fastest, rates[i] += std::sqrt(slope(i, j) * slope(j, i)));
    }
    return fastest;
  }
  catch (const std::exception &)
  {
    return 0;
  }

  bool has_source_in_time(const Problem &problem)
  {
    const std::vector<TermFormula> formulas = formulas_of(problem);
    return std::any_of(formulas.begin(), formulas.end(),
                       [](const TermFormula &one) { return one.formula->depends_on_time(); });
  }
} // namespace rkdleg::internal
