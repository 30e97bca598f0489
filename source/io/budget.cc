#include "io/budget.h"

#include <deal.II/base/exceptions.h>

namespace rkdleg::internal
{
  void record_start(const Diagnostics &diagnostics, RunState &state)
  {
    state.initial = diagnostics.invariants;
    state.added.clear();
    state.most_added.clear();
    state.initial_tracers.clear();
    for (const TracerFigures &tracer : diagnostics.tracers)
      state.initial_tracers.push_back(
          {tracer.mass, tracer.absolute_mass > 0 ? tracer.absolute_mass : state.initial.mass,
           tracer.has_source});
  }

  Findings with_budgets(const Diagnostics &diagnostics, const RunState &state)
  {
    AssertDimension(state.initial_tracers.size(), diagnostics.tracers.size());
    Findings findings = {diagnostics, {}};
    const auto add = [&](const double mass, const double start, const double scale)
    {
      const std::size_t k = findings.budgets.size();
      const double added = k < state.added.size() ? state.added[k] : 0,
                   most = std::max(std::abs(scale),
                                   k < state.most_added.size() ? state.most_added[k] : 0),
                   unit = most > 0 ? most : 1;
      findings.budgets.push_back(
          {added, added / (scale != 0 ? std::abs(scale) : unit), (mass - start - added) / unit});
    };
    add(diagnostics.invariants.mass, state.initial.mass, state.initial.mass);
    for (std::size_t k = 0; k < diagnostics.tracers.size(); ++k)
      add(diagnostics.tracers[k].mass, state.initial_tracers[k].mass,
          state.initial_tracers[k].scale);
    return findings;
  }
} // namespace rkdleg::internal
