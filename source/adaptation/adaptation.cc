#include "adaptation/adaptation.h"
#include "adaptation/marking.h"
#include "adaptation/transfer.h"
#include "base/collective.h"
#include "base/text.h"
#include "diagnostics/solution_snapshot.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    /// Each cell is integrated on the finest level, at a cost of 4^levels.
    constexpr int max_levels = 6;

    /// How many of the finest cells the fastest feature crosses between rounds. Either comes to
    /// some hundred evaluations of the operator or more, which makes a round's cost small.
    constexpr double cells_for_wind = 3, cells_for_waves = 8;

    /// Times that differ by this share are the same, lest a step be a sliver.
    constexpr double rounding = 1e-12;
  } // namespace

  void Adaptation::declare_parameters(Parameters &parameters)
  {
    parameters.declare("Adaptation/Levels", "0", ParameterType::integer(0, max_levels),
                       "Halvings allowed beyond the base mesh, up to " +
                           std::to_string(max_levels) + ". 0 is off.");
    parameters.declare(
        "Adaptation/Indicator", "vorticity", ParameterType::choice(indicators().names()),
        "What decides where the cells are fine: one of " + join(indicators().names()) + ".");
    parameters.declare(
        "Adaptation/Interval", "auto", ParameterType::duration().or_word("auto"),
        "Simulated time between rounds. With auto, features cross a few of the finest cells.");
    parameters.declare(
        "Adaptation/Refine above", "auto", ParameterType::number(Range::above(0)).or_word("auto"),
        "Cells whose indicator is above this get the finest level. It is in 1/s for vorticity, "
        "m/m for surface_gradient, m for jump and wave, and ranges per radian for tracer. auto is "
        "a share of the largest on the sphere.");
    parameters.declare(
        "Adaptation/Coarsen below", "auto",
        ParameterType::number(Range::at_least(0)).or_word("auto"),
        "Cells whose indicator is below this may be coarsened. auto is a share of Refine above.");
    indicators().declare_parameters(parameters);
  }

  unsigned int Adaptation::finest_level(const Parameters &parameters)
  {
    return parameters.integer("Adaptation/Levels");
  }

  Adaptation::Adaptation(Parameters &parameters, const Problem &problem)
      : problem(problem),
        indicator(indicators().create(
            parameters.choice("Adaptation/Indicator"),
            {parameters, problem.planet, problem.finest_level, problem.tracers.names()}))
  {
    if (!parameters.is("Adaptation/Interval", "auto"))
      interval = parameters.duration("Adaptation/Interval");
  }

  double Adaptation::start(CubedSphere &mesh, Solution &solution,
                           const std::function<void(unsigned int level)> &initialise) const
  {
    // Cells that only the balance of the mesh refined may wish for more, so passes can outnumber
    // levels.
    for (unsigned int pass = 0; pass < 2 * problem.finest_level; ++pass)
    {
      initialise(0);
      if (!flag_cells(mesh, wanted_levels(solution, 0, next_round(solution, 0)), false))
        break;
      mesh.refine_and_coarsen();
    }
    initialise(problem.finest_level);
    return next_round(solution, 0);
  }

  double Adaptation::adapt(CubedSphere &mesh, Solution &solution, const double time,
                           const std::function<void()> &before_change) const
  {
    const double until = next_round(solution, time);
    for (unsigned int pass = 0; pass < problem.finest_level; ++pass)
    {
      const std::vector<unsigned int> levels = wanted_levels(solution, time, until);
      bool needs_another_pass = false;
      for (unsigned int cell = 0; cell < levels.size(); ++cell)
        needs_another_pass |= levels[cell] > mesh.address(cell).level + 1;

      if (!flag_cells(mesh, levels, pass == 0))
        break;
      before_change();
      refine_and_transfer(mesh, solution);
      if (!dealii::Utilities::MPI::logical_or(needs_another_pass, mesh.communicator()))
        break;
    }
    return until;
  }

  bool Adaptation::is_due(const double round, const double time)
  {
    return time >= round - rounding * std::abs(round);
  }

  double Adaptation::stop_for(const double round, const double time, const double until,
                              const double longest) const
  {
    // Whoever states an interval of a minute or less, and far below the step, wants a round before
    // each step.
    const bool is_token =
        interval && *interval <= 60 && *interval < std::min(longest, until - time) / 10;
    return is_token || is_due(round, time) || round >= until - rounding * std::abs(round) ? until
                                                                                          : round;
  }

  double Adaptation::next_round(const Solution &solution, const double time) const
  {
    if (!has_rounds())
      return never;
    if (interval)
      return time + *interval;

    // A sphere that is all dry has no features yet, but rain may bring them.
    double fastest =
        0.05 * wave_speed(problem.dry_depth(), problem.planet.gravity) / problem.planet.radius;
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
      fastest = std::max(fastest, feature_speed(solution, cell));
    const double width = pi / 2 / (solution.mesh.cells_per_edge() << problem.finest_level);
    const double cells =
        indicator->motion() == Indicator::Motion::wind ? cells_for_wind : cells_for_waves;
    const double span =
        cells * width / dealii::Utilities::MPI::max(fastest, solution.mesh.communicator());

    // Sources make features that the initial state does not have, so the first rounds come sooner.
    const double first = std::min(span, problem.flow_case->usual_duration()) / 64;
    return time + (problem.has_sources() ? std::clamp(time, first, span) : span);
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

  std::vector<unsigned int> Adaptation::wanted_levels(const Solution &solution, const double time,
                                                      const double until) const
  {
    std::vector<Indicator::Wish> wishes;
    on_every_rank(solution.mesh.communicator(),
                  [&]
                  {
                    wishes = indicator->wishes(SolutionSnapshot(solution, time), until);
                    if (wishes.size() != solution.mesh.n_owned_cells())
                      throw RunError("The indicator gave " + std::to_string(wishes.size()) +
                                     " wishes for " +
                                     std::to_string(solution.mesh.n_owned_cells()) +
                                     " cells. Let it give one for each cell of the snapshot.");
                  });
    std::vector<double> reaches(wishes.size());
    for (unsigned int cell = 0; cell < wishes.size(); ++cell)
      if (wishes[cell].has_feature)
        reaches[cell] = std::clamp(feature_speed(solution, cell) * (until - time), 1e-12, 2 * pi);

    const std::vector<bool> buffered = within_reach(solution.mesh, reaches);
    std::vector<unsigned int> levels(wishes.size());
    for (unsigned int cell = 0; cell < wishes.size(); ++cell)
      levels[cell] = buffered[cell] ? problem.finest_level
                                    : std::min(wishes[cell].level, problem.finest_level);
    return levels;
  }
} // namespace rkdleg::internal
