#include "adaptation/adaptation.h"
#include "adaptation/marking.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "diagnostics/solution_snapshot.h"
#include "geometry/cell_tree.h"

namespace rkdleg::internal
{
  namespace
  {
    /// How many of the finest cells the fastest feature crosses between rounds. Either comes to
    /// some hundred evaluations of the operator or more, which makes a round's cost small.
    constexpr double cells_for_wind = 3, cells_for_waves = 8;

    /// A feature may be growing in any cell, so the interval suits this many levels beyond the
    /// cell's own.
    constexpr unsigned int levels_ahead = 3;
  } // namespace

  void Adaptation::declare_parameters(Parameters &parameters)
  {
    LevelBounds::declare_parameters(parameters);
    parameters.declare(
        "Adaptation/Indicator", "vorticity", ParameterType::choice(indicators().names()),
        "What decides where the cells are fine: one of " + join(indicators().names()) + ".");
    parameters.declare(
        "Adaptation/Interval", "auto", ParameterType::duration().or_word("auto"),
        "Simulated time between rounds. With auto, features cross a few of the finest cells.");
    parameters.declare(
        "Adaptation/Refine above", "auto", ParameterType::number(Range::above(0)).or_word("auto"),
        "Cells whose indicator is above this get the finest level that they may have. It is in 1/s "
        "for vorticity, "
        "m/m for surface_gradient, m for jump and wave, and ranges per radian for tracer. auto is "
        "a share of the largest on the sphere.");
    parameters.declare(
        "Adaptation/Coarsen below", "auto",
        ParameterType::number(Range::at_least(0)).or_word("auto"),
        "Cells whose indicator is below this may be coarsened. auto is a share of Refine above.");
    Focus::declare_parameters(parameters);
    indicators().declare_parameters(parameters);
  }

  Adaptation::Adaptation(Parameters &parameters, const Problem &problem, CaseProjection &initial,
                         const double most_cells)
      : problem(problem), initial(initial), most_cells(most_cells),
        indicator(indicators().create(
            parameters.choice("Adaptation/Indicator"),
            {parameters, problem.planet, problem.finest_level(), problem.tracers.names()}))
  {
    if (!parameters.is("Adaptation/Interval", "auto"))
      interval = parameters.duration("Adaptation/Interval");
  }

  // The passes of a round.

  double Adaptation::start(CubedSphere &mesh, const Solution &solution,
                           const Work &initialise) const
  {
    // Cells that only the balance of the mesh refined may wish for more, so passes can outnumber
    // levels.
    for (unsigned int pass = 0;; ++pass)
    {
      initialise();
      if (problem.finest_level() == 0)
        return never;
      const Plan aim = plan(solution, 0);
      if (const std::optional<std::string> refusal = refusal_of(mesh, aim))
        throw InputError("The mesh for the initial state " + *refusal);
      if (pass == 2 * problem.finest_level() || !flag_cells(mesh, aim.levels, false))
        return aim.until;
      mesh.refine_and_coarsen();
    }
  }

  double Adaptation::adapt(const Solution &solution, const double time, const Work &carry_out) const
  {
    const CubedSphere &mesh = solution.mesh;
    for (unsigned int pass = 0;; ++pass)
    {
      Plan aim = plan(solution, time);
      if (const std::optional<std::string> refusal = refusal_of(mesh, aim))
        throw MeshTooLarge("The mesh for the time " + duration_text(time) + " " + *refusal);

      // Behind a feature the mesh coarsens by one level a round, and behind a box all at once.
      bool needs_another_pass = false;
      for (unsigned int cell = 0; cell < aim.levels.size(); ++cell)
      {
        const unsigned int level = mesh.address(cell).level,
                           floor = std::max(aim.levels[cell],
                                            follows_features() ? aim.ranges[cell].most : 0);
        needs_another_pass |= aim.levels[cell] > level + 1 || floor + 1 < level;
        if (pass > 0)
          aim.levels[cell] = std::max(aim.levels[cell], std::min(level, floor));
      }
      if (!flag_cells(mesh, aim.levels, true))
        return aim.until;
      carry_out();
      if (pass == 2 * problem.finest_level() ||
          !dealii::Utilities::MPI::logical_or(needs_another_pass, mesh.communicator()))
        return aim.until;
    }
  }

  std::optional<std::string> Adaptation::refusal_of(const CubedSphere &mesh, const Plan &plan) const
  {
    const double n_cells = dealii::Utilities::MPI::sum(plan.n_cells, mesh.communicator());
    if (n_cells <= std::max(most_cells, static_cast<double>(mesh.n_global_cells())))
      return std::nullopt;
    return "needs " + rounded_text(n_cells, 3) + " cells or more, and the memory has room for " +
           rounded_text(most_cells, 3) + ". Bound the levels with " + LevelBounds::boxes_name +
           ", as in \"0, 3, -180, 180, -90, 90\", let the indicator ask for fewer cells, or use "
           "more nodes." +
           (problem.may_have_lakes()
                ? " The shores of lakes and dikes take the finest level that they may have."
                : "");
  }

  // What a pass aims at.

  Adaptation::Plan Adaptation::plan(const Solution &solution, const double time) const
  {
    const CubedSphere &mesh = solution.mesh;
    const unsigned int n = mesh.n_owned_cells();
    Plan plan = {std::vector<LevelRange>(n), std::vector<unsigned int>(n), never, 0};
    std::vector<unsigned int> coming(n);
    std::vector<bool> is_out_of_focus(n);
    for (unsigned int cell = 0; cell < n; ++cell)
    {
      const CellAddress address = mesh.address(cell);
      const auto [least, most] = plan.ranges[cell] = problem.levels.range(address, time);
      is_out_of_focus[cell] = focus && !focus->matters(address, time);
      coming[cell] =
          least < most && !is_out_of_focus[cell] ? std::min(address.level + levels_ahead, most) : 0;
    }
    plan.until = next_round(solution, coming, time);

    std::vector<Indicator::Wish> wished = wishes(solution, time, plan.until);
    for (unsigned int cell = 0; cell < n; ++cell)
    {
      const auto [least, most] = plan.ranges[cell];
      if (is_out_of_focus[cell])
        wished[cell] = {};
      plan.levels[cell] = std::clamp(wished[cell].level, least, most);
      if (wished[cell].has_feature && least < most)
        coming[cell] = std::max(coming[cell], std::min(wished[cell].feature_level, most));
    }
    plan.until = std::min(plan.until, next_round(solution, coming, time));

    // A cell whose neighbours all want its level too will hardly want it in a small part only.
    const std::vector<unsigned int> all_over = mesh.patch().least_nearby(plan.levels);
    add_buffers(solution, wished, plan.until - time, plan);
    for (unsigned int cell = 0; cell < n; ++cell)
      if (is_out_of_focus[cell])
        plan.levels[cell] = plan.ranges[cell].least;
    keep_other_shores(mesh, plan);
    for (unsigned int cell = 0; cell < n; ++cell)
    {
      const unsigned int level = mesh.address(cell).level,
                         next = std::max(all_over[cell], std::min(plan.levels[cell], level + 1));
      plan.n_cells += std::pow(4., std::max(next, level) - level);
    }
    return plan;
  }

  std::vector<Indicator::Wish> Adaptation::wishes(const Solution &solution, const double time,
                                                  const double until) const
  {
    const unsigned int n = solution.mesh.n_owned_cells();
    std::vector<Indicator::Wish> result(n);
    if (problem.levels.leave_a_choice())
      on_every_rank(solution.mesh.communicator(),
                    [&]
                    {
                      result = indicator->wishes(SolutionSnapshot(solution, time), until);
                      if (result.size() != n)
                        throw RunError("The indicator gave " + std::to_string(result.size()) +
                                       " wishes for " + std::to_string(n) +
                                       " cells. Let it give one for each cell of the snapshot.");
                    });
    return result;
  }

  void Adaptation::add_buffers(const Solution &solution, const std::vector<Indicator::Wish> &wishes,
                               const double span, Plan &plan) const
  {
    const auto level_of = [&](const Indicator::Wish &wish)
    { return wish.has_feature ? std::min(wish.feature_level, problem.finest_level()) : 0; };
    unsigned int present = 0; // a bit for each level that a feature has
    for (const Indicator::Wish &wish : wishes)
      present |= 1U << level_of(wish);
    MPI_Allreduce(MPI_IN_PLACE, &present, 1, MPI_UNSIGNED, MPI_BOR, solution.mesh.communicator());

    for (unsigned int level = 1; level <= problem.finest_level(); ++level)
    {
      if ((present >> level & 1) == 0)
        continue;
      std::vector<double> reaches(wishes.size());
      for (unsigned int cell = 0; cell < wishes.size(); ++cell)
        if (level_of(wishes[cell]) == level)
          reaches[cell] = std::clamp(feature_speed(solution, cell) * span, 1e-12, 2 * pi);
      const std::vector<bool> reached = within_reach(solution.mesh, reaches);
      for (unsigned int cell = 0; cell < wishes.size(); ++cell)
        if (reached[cell])
          plan.levels[cell] = std::max(plan.levels[cell], std::min(level, plan.ranges[cell].most));
    }
  }

  void Adaptation::keep_other_shores(const CubedSphere &mesh, Plan &plan) const
  {
    const auto keep = [&](const CellAddress &cell, unsigned int &wanted)
    {
      if (wanted <= cell.level && initial.needs_children(cell))
        wanted = cell.level + 1;
      else if (wanted < cell.level && initial.needs_children(ancestor_of(cell, cell.level - 1)))
        wanted = cell.level;
    };
    if (problem.may_have_lakes())
      on_every_rank(mesh.communicator(),
                    [&]
                    {
                      for (unsigned int cell = 0; cell < plan.levels.size(); ++cell)
                        keep(mesh.address(cell), plan.levels[cell]);
                    });
  }

  // The times of the rounds.

  double Adaptation::stop_for(const double round, const double time, const double until,
                              const double longest) const
  {
    // Whoever states an interval of a minute or less, and far below the step, wants a round before
    // each step.
    const bool is_token =
        interval && *interval <= 60 && *interval < std::min(longest, until - time) / 10;
    const double stop =
        is_token || has_come(round, time) ? problem.levels.next_change(time) : round;
    return stop == never || has_come(until, stop) ? until : stop;
  }

  double Adaptation::next_round(const Solution &solution, const std::vector<unsigned int> &levels,
                                const double time) const
  {
    const double change = problem.levels.next_change(time);
    if (!follows_features())
      return change;
    if (interval)
      return std::min(time + *interval, change);

    // A sphere that is all dry has no features yet, but rain may bring them.
    const double slowest =
        0.05 * wave_speed(problem.dry_depth(), problem.planet.gravity) / problem.planet.radius;
    double crossing = never; // of a cell, in s
    for (unsigned int cell = 0; cell < levels.size(); ++cell)
      if (levels[cell] > 0)
        crossing = std::min(crossing, pi / 2 / (solution.mesh.cells_per_edge() << levels[cell]) /
                                          std::max(slowest, feature_speed(solution, cell)));
    crossing = dealii::Utilities::MPI::min(crossing, solution.mesh.communicator());
    if (crossing == never)
      return change;
    const double span =
        crossing *
        (indicator->motion() == Indicator::Motion::wind ? cells_for_wind : cells_for_waves);

    // Sources make features that the initial state does not have, so the first rounds come sooner.
    const double first = std::min(span, problem.flow_case->usual_duration()) / 64;
    return std::min(time + (problem.has_sources() ? std::clamp(time, first, span) : span), change);
  }

  double Adaptation::feature_speed(const Solution &solution, const unsigned int cell) const
  {
    const auto mean = [&](const Component component) { return solution.mean(cell, component); };
    if (problem.allows_dry_land() && mean(lambda_h) <= 0)
      return 0;
    const double wind =
        std::max(std::abs(mean(lambda_hu)), std::abs(mean(lambda_hv))) / mean(lambda_h);

    // The chart stretches speeds by at most sqrt(2). Rossby waves move in still air too.
    const double wave =
        std::sqrt(2.) * wave_speed(mean(lambda_h) / mean(lambda), problem.planet.gravity);
    const double speed =
        indicator->motion() == Indicator::Motion::wind ? std::max(wind, 0.05 * wave) : wind + wave;
    return speed / problem.planet.radius;
  }
} // namespace rkdleg::internal
