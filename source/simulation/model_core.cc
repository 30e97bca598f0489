#include "simulation/model_core.h"
#include "adaptation/transfer.h"
#include "base/collective.h"
#include "base/stopwatch.h"
#include "config/formula_checks.h"
#include "config/limiter_choice.h"
#include "config/memory.h"
#include "config/precision_choice.h"
#include "diagnostics/elliptic.h"
#include "io/output_parameters.h"
#include "mesh/following.h"
#include "simulation/live_snapshot.h"
#include "state/projection.h"
#include "state/tracer_bounds.h"

#include <deal.II/base/mpi.h>

namespace rkdleg::internal
{
  ModelCore::ModelCore(Parameters &&given, const MPI_Comm communicator, Settings::Report listener)
      : parameters(std::move(given)), communicator(communicator), listener(std::move(listener))
  {
    const double memory = available_memory(communicator);
    on_every_rank(communicator,
                  [&]
                  {
                    settings.emplace(parameters, size_of(communicator), memory,
                                     [this](const std::string &note) { report(note); });
                    adaptation.emplace(parameters, settings->problem);
                    resolve_output_fields(parameters, settings->problem.tracers.names());
                    fields = output_fields(parameters);
                    check_initial_state(std::min(settings->cells_per_edge, 16U));
                  });
  }

  ModelCore::~ModelCore() = default;

  void ModelCore::report(const std::string &message)
  {
    if (std::count(messages.begin(), messages.end(), message) > 0)
      return;
    messages.push_back(message);
    if (listener)
      listener(message);
  }

  void ModelCore::blaming_the_case(const std::function<void()> &work) const
  try
  {
    work();
  }
  catch (const InputError &error)
  {
    parameters.reject("Case/Name", error.what());
  }

  void ModelCore::check_initial_state(const unsigned int cells_per_edge) const
  {
    blaming_the_case([&] { internal::check_initial_state(settings->problem, cells_per_edge); });
    check_formulas(settings->problem, cells_per_edge);
  }

  void ModelCore::initialise(const unsigned int level)
  {
    blaming_the_case(
        [&]
        {
          project_initial_state(*modes, level);
          if (!settings->problem.flow_case->needs_balancing())
            return;
          const unsigned int iterations = balance_surface(*modes);
          if (level == settings->problem.finest_level)
            report("Balanced the surface in " + std::to_string(iterations) + " iterations.");
        });
    if (level == settings->problem.finest_level && settings->problem.has_limiter &&
        !modes->has_water())
      refuse_dry_sphere(parameters);
  }

  void ModelCore::build_base_mesh()
  {
    Assert(!cubed_sphere, dealii::ExcMessage("The model has been started already."));
    find_tracer_bounds(settings->problem, settings->cells_per_edge, communicator);
    cubed_sphere = std::make_unique<CubedSphere>(communicator, settings->cells_per_edge);
    modes.emplace(*cubed_sphere, settings->problem);
    live = std::make_unique<LiveSnapshot>(*this);
  }

  void ModelCore::start()
  {
    build_base_mesh();
    state.next_adaptation = adaptation->start(*cubed_sphere, *modes,
                                              [&](const unsigned int level) { initialise(level); });
    adopt_solution();
    check_precision(false);
  }

  void ModelCore::check_precision(const bool at_end)
  {
    if (!settings->problem.is_single() || has_checked_precision)
      return;
    const std::optional<std::string> doubt = doubt_precision(solution());
    has_checked_precision = !doubt || at_end || !settings->problem.is_driven();
    if (doubt && has_checked_precision)
      report(*doubt);
  }

  void ModelCore::resume(const Checkpoint &checkpoint)
  {
    state = checkpoint.state;
    std::vector<Tracer> &tracers = settings->problem.tracers.all;
    for (std::size_t k = 0; k < std::min(tracers.size(), state.initial_tracers.size()); ++k)
      state.initial_tracers[k].has_had_source = tracers[k].has_source =
          tracers[k].has_source || state.initial_tracers[k].has_had_source;
    build_base_mesh();
    checkpoint.load(*cubed_sphere, *modes);
    if (settings->problem.tracks_highest && !checkpoint.has_highest_surface())
      report("warning: the checkpoint has no highest_surface, so that counts from its time on.");
    if (state.next_adaptation == Adaptation::never && adaptation->has_rounds())
      state.next_adaptation = state.time; // the indicator has changed to one that moves
    adopt_solution();
    check_precision(false);
  }

  void ModelCore::reinitialise()
  {
    // A finer mesh may find a fault in the case. The state is then left as it was.
    const std::vector<double> before = solution().numbers;
    const std::vector<HighestSurface> highest = modes->highest;
    try
    {
      initialise(settings->problem.finest_level);
    }
    catch (const std::exception &)
    {
      modes->numbers = before;
      modes->highest = highest;
      throw;
    }
    state = {};
    state.next_adaptation = adaptation->has_rounds() ? 0 : Adaptation::never;
    adopt_solution();
  }

  void ModelCore::set_state(const dealii::ArrayView<const double> &unknowns, const double time)
  {
    require_whole();
    solution();
    modes->set_unknowns(unknowns);
    if (time < state.time && adaptation->has_rounds())
      state.next_adaptation = time;
    if (time < state.time) // what came later has not happened
      std::fill(modes->highest.begin(), modes->highest.end(), HighestSurface());
    state.time = time;
    adopt_solution();
  }

  void ModelCore::make_new_scheme()
  {
    const Problem &problem = settings->problem;
    std::unique_ptr<Scheme> fresh = make_scheme(*modes, state.time);
    if (problem.sources.holds_background)
    {
      Solution background(*cubed_sphere, problem);
      blaming_the_case(
          [&]
          {
            project_initial_state(background, problem.finest_level, Origin::background);
            if (problem.flow_case->needs_balancing())
              balance_surface(background);
          });
      on_every_rank(communicator, [&] { fresh->hold(background); });
    }
    scheme = std::move(fresh);
  }

  void ModelCore::adopt_solution()
  {
    const Problem &problem = settings->problem;
    if (scheme)
    {
      scheme->set_time(state.time);
      scheme->load(*modes);
    }
    else
      make_new_scheme();

    // The finite volumes have just replaced all modes but the means, and the highest surface has
    // yet to take in the new state. The limiters and a prescribed wind change the modes too.
    modes_are_current = !problem.has_finite_volumes() && !problem.tracks_highest &&
                        !problem.tracers.has_limiter && !problem.flow_case->prescribes_wind();
    live->drop_supplied();
    failure = nullptr;
    first_courant_rate = courant_rate =
        dealii::Utilities::MPI::max(scheme->courant_rate(), communicator);
  }

  void ModelCore::require_whole() const
  {
    if (!scheme)
    {
      Assert(failure, dealii::ExcMessage("The model has not been started."));
      std::rethrow_exception(failure);
    }
  }

  const Solution &ModelCore::solution()
  {
    if (!modes_are_current)
      scheme->store(*modes);
    modes_are_current = true;
    return *modes;
  }

  const SolutionSnapshot &ModelCore::snapshot()
  {
    require_whole();
    if (!live->has_supplied() && std::any_of(fields.begin(), fields.end(), needs_elliptic_solve))
    {
      require_sound(*live);
      supply_potentials(*live, fields);
    }
    return *live;
  }

  bool ModelCore::change_mesh(const std::function<void(const std::function<void()> &)> &work)
  {
    require_whole();
    const Charge charge{state.seconds.adaptation};
    const std::exception_ptr earlier_failure = failure;
    const double earlier_rate = first_courant_rate;
    solution();
    try
    {
      // The scheme's tables belong to the old mesh, and their memory is wanted for the new.
      work(
          [&]
          {
            scheme.reset();
            live->drop_supplied();
          });
      if (scheme)
        return false;
      adopt_solution();
    }
    catch (const std::exception &)
    {
      if (!scheme)
        failure = std::current_exception();
      throw;
    }
    failure = earlier_failure;
    first_courant_rate = earlier_rate;

    const auto has_ended = std::mem_fn(&std::weak_ptr<MeshFollower>::expired);
    followers.erase(std::remove_if(followers.begin(), followers.end(), has_ended), followers.end());
    for (const std::weak_ptr<MeshFollower> &follower : followers)
      follower.lock()->catch_up();
    return true;
  }

  void ModelCore::take_cells_of(const Forest<3> &leader)
  {
    change_mesh(
        [&](const std::function<void()> &before_change)
        {
          follow(*cubed_sphere, leader,
                 [&]
                 {
                   before_change();
                   refine_and_transfer(*cubed_sphere, *modes);
                 });
        });
  }

  bool ModelCore::adapt_if_due()
  {
    if (failure)
      std::rethrow_exception(failure);
    const auto round = [&](const std::function<void()> &before_change) {
      state.next_adaptation = adaptation->adapt(*cubed_sphere, *modes, state.time, before_change);
    };
    return state.time >= state.next_adaptation && change_mesh(round);
  }

  void ModelCore::evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                           const dealii::ArrayView<double> &rate)
  {
    require_whole();
    on_every_rank(communicator, [&] { scheme->evaluate(time, unknowns, rate); });
  }
} // namespace rkdleg::internal
