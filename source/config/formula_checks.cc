#include "config/formula_checks.h"
#include "state/node_positions.h"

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
                   wet = depth > problem.dry_depth ? 1 : 0;
      std::vector<double> state = {depth, bottom, wet * flow.eastward_wind,
                                   wet * flow.northward_wind};
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
        state.push_back(wet * problem.tracers.value(k, position, 0));
      return state;
    }

    /// For each variable of the state, the formula of its tendency, or null.
    std::vector<const SphereFormula *> tendencies_of(const Problem &problem)
    {
      const auto any = [](const std::optional<SphereFormula> &formula)
      { return formula ? &*formula : nullptr; };
      std::vector<const SphereFormula *> all = {any(problem.sources.depth), nullptr,
                                                any(problem.sources.eastward_wind),
                                                any(problem.sources.northward_wind)};
      for (const Tracer &tracer : problem.tracers.all)
        all.push_back(any(tracer.source));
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
    if (!problem.has_sources() && problem.tracers.size() == 0)
      return;
    const std::vector<const SphereFormula *> tendencies = tendencies_of(problem);
    each_node_position(cells_per_edge, problem.basis.nodes,
                       [&](const Position &position)
                       {
                         const std::vector<double> state = initial_state_at(problem, position);
                         if (problem.sources.equilibrium)
                           problem.sources.equilibrium->finite_value(position, 0, state);

                         // On dry land only the depth has a source.
                         for (std::size_t k = 0;
                              k < (state[0] > problem.dry_depth ? state.size() : 1); ++k)
                           if (tendencies[k] != nullptr)
                             tendencies[k]->finite_value(position, 0, state);
                       });
  }

  double fastest_rate_of_formulas(const Problem &problem)
  try
  {
    // The pairs of variables of which each one's tendency depends on the other.
    const std::vector<const SphereFormula *> tendencies = tendencies_of(problem);
    const std::vector<std::string> names = problem.tracers.state_names();
    const auto depends = [&](const std::size_t i, const std::size_t j)
    { return tendencies[i] != nullptr && tendencies[i]->formula.uses(names[j]); };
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
                         if (!(state[0] > problem.dry_depth))
                           return;
                         samples.emplace_back(position, state);
                         for (std::size_t k = 0; k < sizes.size(); ++k)
                           sizes[k] = std::max(sizes[k], std::abs(state[k]));
                       });

    // Gershgorin's bound, with products that do not depend on the variables' units.
    double fastest = 0;
    for (const auto &sample : samples)
    {
      const auto slope = [&](const std::size_t i, const std::size_t j)
      {
        return steepness(*tendencies[i], sample.first, sample.second, j,
                         1e-4 * (sizes[j] > 0 ? sizes[j] : 1));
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
    std::vector<const SphereFormula *> formulas = tendencies_of(problem);
    if (problem.sources.equilibrium)
      formulas.push_back(&*problem.sources.equilibrium);
    return std::any_of(formulas.begin(), formulas.end(),
                       [](const SphereFormula *formula)
                       { return formula != nullptr && formula->depends_on_time(); });
  }
} // namespace rkdleg::internal
