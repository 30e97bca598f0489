#include "simulation/class_planner.h"

#include "base/text.h"
#include "base/units.h"
#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  bool ClassPlanner::expects(double stop, const Solution &solution)
  {
    const bool is_first = memory.time_of_look < 0;
    stop = std::min(stop, 1e300); // JSON has no infinity
    if (std::exchange(memory.stop, stop) != stop)
      memory.span = stop - state.time;
    memory.longest_span = std::max({memory.longest_span, memory.span, stop - state.time});

    // A look costs about four evaluations of all cells, and new classes ten more. It comes soon if
    // a flood has reached a slow class, or if the cycles may now be longer.
    const bool has_classes = solution.n_classes > 1,
               is_outdated = (has_classes && memory.last_work > 1.5 * memory.planned_work) ||
                             memory.longest_span > 1.9 * memory.planned_span;
    const std::uint64_t patience = is_outdated ? 30 : has_classes ? 400 : 2000;
    return is_first || state.cell_evaluations - memory.evaluations_at_look >=
                           patience * solution.mesh.n_global_cells();
  }

  ClassPlan ClassPlanner::look(const Solution &solution)
  {
    // A caller who takes no steps needs no classes.
    ClassPlan found = {std::vector<std::uint8_t>(solution.classes.size())};
    const double span = memory.planned_span = std::exchange(memory.longest_span, 0);
    if (span > 0)
      found = plan_classes(solution, settings.pace.courant_number,
                           settings.problem.local_steps->is_forced ? settings.pace.longest_step
                                                                   : stepper.longest_cycle(),
                           span);
    memory.evaluations_at_look = state.cell_evaluations;
    memory.time_of_look = span > 0 ? state.time : -1;
    memory.ideal_work = found.ideal_work;
    memory.planned_work = found.work;
    return found;
  }

  bool ClassPlanner::look_again(Solution &solution)
  {
    ClassPlan found = look(solution);
    if (found.n_classes > 1 && solution.n_classes > 1 ? found.work > 0.8 * memory.last_work
                                                      : found.n_classes == solution.n_classes)
      return false;
    solution.classes = std::move(found.classes);
    solution.n_classes = found.n_classes;
    return true;
  }

  void ClassPlanner::plan(Solution &solution)
  {
    ClassPlan found = look(solution);
    solution.classes = std::move(found.classes);
    solution.n_classes = found.n_classes;
  }

  void ClassPlanner::tell()
  {
    if (has_told)
      return;
    const auto classes = stepper.classes();

    // A source or an output may cut the first cycles down to the steps of the fastest class.
    has_told = !classes.empty() && classes.front().second > 1.5 * classes.back().second;
    if (!has_told)
      return;
    std::vector<std::string> parts;
    parts.reserve(classes.size());
    for (const auto &[size, step] : classes)
      parts.push_back(std::to_string(size.own) + (parts.empty() ? " cells take " : " take ") +
                      duration_text(step));
    report("Local steps begin with " + std::to_string(classes.size()) + " classes: " + join(parts) +
           ".");
  }

  void ClassPlanner::check_accounts(const Solution &solution) const
  {
    double owed = 0;
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
      owed += std::abs(*solution.accounts_of(cell)) *
              square(solution.mesh.address(cell).width() * settings.problem.planet.radius);
    owed = dealii::Utilities::MPI::sum(owed, solution.mesh.communicator());
    if (const double mass = solution.mass(); owed > 1e-4 * mass)
      report("warning: the classes of local steps disagree on " + percent_text(owed / mass) +
             " of the water, so the floods are inaccurate. To be sure, " +
             set_to(name_of::local_steps, "off") + ".");
  }
} // namespace rkdleg::internal
