#include "simulation/model_core.h"
#include "adaptation/transfer.h"
#include "base/collective.h"
#include "base/stopwatch.h"
#include "config/formula_checks.h"
#include "config/memory.h"
#include "config/precision.h"
#include "diagnostics/elliptic.h"
#include "io/output_parameters.h"
#include "mesh/following.h"
#include "simulation/scheme.h"
#include "state/projection.h"
#include "terms/hold.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    /// An error of the initial state is worded to follow the case's name.
    [[noreturn]] void blame_the_case(const Parameters &parameters, const InputError &error)
    {
      parameters.reject(name_of::flow_case, error.what());
    }
  } // namespace

  /// Copies the scheme's state back only when somebody looks.
  class ModelCore::LiveSnapshot final : public SolutionSnapshot
  {
  public:
    explicit LiveSnapshot(ModelCore &core) : SolutionSnapshot(*core.modes, 0), core(core) {}

    double time() const override { return core.state.time; }

    const std::vector<Sample> &sample(const unsigned int cell, const std::vector<double> &xi,
                                      const std::vector<double> &eta) const override
    {
      core.solution();
      return SolutionSnapshot::sample(cell, xi, eta);
    }

    std::vector<double> sample_tracers(const std::vector<std::string> &names,
                                       const unsigned int cell, const std::vector<double> &xi,
                                       const std::vector<double> &eta) const override
    {
      core.solution();
      return SolutionSnapshot::sample_tracers(names, cell, xi, eta);
    }

  private:
    ModelCore &core;
  };

  ModelCore::ModelCore(Parameters &&given, const MPI_Comm communicator, Report listener)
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
                    fields = output_fields(parameters, settings->problem.tracers.names());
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

  void ModelCore::check_initial_state(const unsigned int cells_per_edge) const
  {
    try
    {
      internal::check_initial_state(settings->problem, cells_per_edge);
    }
    catch (const InputError &error)
    {
      blame_the_case(parameters, error);
    }
    check_formulas(settings->problem, cells_per_edge);
  }

  unsigned int ModelCore::project_case(Solution &target, const unsigned int level,
                                       const Origin origin) const
  try
  {
    project_initial_state(target, level, origin);
    return settings->problem.flow_case->needs_balancing() ? balance_surface(target) : 0;
  }
  catch (const InputError &error)
  {
    // The fault may be a tracer's, whose own message names its parameter.
    const Problem &problem = settings->problem;
    for (unsigned int k = 0; k <= problem.finest_level; ++k)
      check_tracers(problem, settings->cells_per_edge << k, communicator);
    blame_the_case(parameters, error);
  }

  void ModelCore::initialise(const unsigned int level)
  {
    const Problem &problem = settings->problem;
    const unsigned int iterations = project_case(*modes, level, Origin::initial);
    if (level < problem.finest_level)
      return;
    if (problem.flow_case->needs_balancing())
      report("Balanced the surface in " + std::to_string(iterations) + " iterations.");
    if (problem.allows_dry_land() && !modes->has_water())
      require_rain(parameters, problem);
  }

  void ModelCore::build_base_mesh()
  {
    Assert(!cubed_sphere, dealii::ExcMessage("The model has been started already."));
    std::vector<bool> have_had_sources;
    for (const auto &tracer : state.initial_tracers)
      have_had_sources.push_back(tracer.has_had_source);
    settings->bound_tracers(communicator, have_had_sources);
    cubed_sphere = std::make_unique<CubedSphere>(communicator, settings->cells_per_edge);
    modes.emplace(*cubed_sphere, settings->problem);
    live = std::make_unique<LiveSnapshot>(*this);
    stepper.emplace(*settings, state, adaptation->follows_sources(), communicator,
                    [this](const std::string &note) { report(note); });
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
    build_base_mesh();
    const Problem &problem = settings->problem;
    for (std::size_t k = 0; k < std::min(problem.tracers.all.size(), state.initial_tracers.size());
         ++k)
      state.initial_tracers[k].has_had_source = problem.tracers.all[k].has_source;
    checkpoint.load(*cubed_sphere, *modes);
    for (const Field field : problem.remembered)
      if (!checkpoint.has_memory_of(field))
        report(std::string("warning: the checkpoint has no ") + describe(field).name +
               ", so that counts from its time on.");
    if (state.next_adaptation == Adaptation::never && adaptation->has_rounds())
      state.next_adaptation = state.time; // the indicator has changed to one that moves
    adopt_solution();
    check_precision(false);
  }

  void ModelCore::reinitialise()
  {
    // A finer mesh may find a fault in the case. The state is then left as it was.
    const std::vector<double> before = solution().numbers;
    const auto memories = modes->memories;
    try
    {
      initialise(settings->problem.finest_level);
    }
    catch (const std::exception &)
    {
      modes->numbers = before;
      modes->memories = memories;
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
      modes->forget();
    state.time = time;
    state.step_memory = {};
    adopt_solution();
  }

  void ModelCore::make_new_scheme()
  {
    const Problem &problem = settings->problem;
    std::unique_ptr<Scheme> fresh = make_scheme(*modes, state.time);
    if (problem.terms.find<Hold>() != nullptr)
    {
      Solution background(*cubed_sphere, problem);
      project_case(background, problem.finest_level, Origin::background);
      on_every_rank(communicator, [&] { fresh->hold(background); });
    }
    scheme = std::move(fresh);
  }

  void ModelCore::load_solution()
  {
    if (scheme)
      scheme->load(*modes, state.time);
    else
      make_new_scheme();
    modes_are_current = !scheme->amends_what_it_loads();
    live->drop_supplied();
  }

  void ModelCore::adopt_solution()
  {
    load_solution();
    failure = nullptr;
    stepper->start_from(*scheme);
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
      load_solution();
      stepper->go_on_with(*scheme);
    }
    catch (const std::exception &)
    {
      if (!scheme)
        failure = std::current_exception();
      throw;
    }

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
    return Adaptation::is_due(state.next_adaptation, state.time) && change_mesh(round);
  }

  double ModelCore::stable_step() const
  {
    // A user's loop so meets the rounds as step() does.
    const double stop = adaptation->stop_for(state.next_adaptation, state.time,
                                             std::numeric_limits<double>::infinity(), next_step());
    return std::min(stepper->explicit_step(), stop - state.time);
  }

  void ModelCore::step(const double until)
  {
    adapt_if_due();
    const Charge charge{state.seconds.stepping};
    modes_are_current = false;
    live->drop_supplied();
    const double stop = adaptation->stop_for(state.next_adaptation, state.time, until, next_step());
    try
    {
      if (!stepper->step(*scheme, stop, cubed_sphere->n_global_cells()))
        report_blow_up(*live);
      if (stepper->has_surged())
        state.next_adaptation = state.time;
    }
    catch (const std::exception &)
    {
      failure = std::current_exception();
      throw;
    }
  }

  void ModelCore::evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                           const dealii::ArrayView<double> &rate)
  {
    require_whole();
    on_every_rank(communicator, [&] { scheme->evaluate(time, unknowns, rate); });
  }
} // namespace rkdleg::internal
