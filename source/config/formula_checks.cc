#include "config/formula_checks.h"
#include "space/cell_points.h"

namespace rkdleg::internal
{
  namespace
  {
    /// In the order of Tracers::state_names().
    std::vector<double> initial_state_at(const Problem &problem, const unsigned int cells_per_edge,
                                         const Position &position)
    {
      const Flow flow = problem.flow_case->flow(position, 0);
      const double bottom = problem.bottom_for(cells_per_edge, position),
                   depth = std::max(flow.surface - bottom, 0.),
                   wet = depth > problem.dry_depth() ? 1 : 0;
      std::vector<double> state = {depth, bottom, wet * flow.eastward_wind,
                                   wet * flow.northward_wind};
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
        state.push_back(wet * problem.tracers.value(k, position, 0));
      return state;
    }
  } // namespace

  void check_formulas(const Problem &problem, const unsigned int cells_per_edge)
  {
    const std::vector<TermFormula> formulas = problem.formulas();
    if (formulas.empty() && problem.tracers.size() == 0)
      return;
    each_node_position(cells_per_edge, problem.space.storage.nodes,
                       [&](const Position &position)
                       {
                         // On dry land only the depth has a tendency.
                         const std::vector<double> state =
                             initial_state_at(problem, cells_per_edge, position);
                         for (const TermFormula &one : formulas)
                           if (state[0] > problem.dry_depth() || one.counts_on_land)
                             one.formula->finite_value(position, 0, state);
                         for (const std::shared_ptr<const Term> &term : problem.terms.all)
                           if (state[0] > problem.dry_depth())
                             term->check(position, state);
                       });
  }
} // namespace rkdleg::internal
