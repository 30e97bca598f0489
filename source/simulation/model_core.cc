#include "simulation/model_core.h"
#include "adaptation/transfer.h"
#include "base/collective.h"
#include "base/stopwatch.h"
#include "base/units.h"
#include "config/formula_checks.h"
#include "config/memory.h"
#include "config/precision.h"
#include "data/data_fields.h"
#include "diagnostics/elliptic.h"
#include "input/parameter_use.h"
#include "io/output_parameters.h"
#include "io/point_values.h"
#include "io/probes.h"
#include "mesh/following.h"
#include "simulation/scheme.h"
#include "state/fitting.h"
#include "terms/hold.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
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
    on_every_rank(
        communicator,
        [&]
        {
          settings.emplace(parameters, size_of(communicator), memory,
                           [this](const std::string &note) { report(note); });
          initial.emplace(settings->problem);
          background.emplace(settings->problem, Origin::background);
          adaptation.emplace(parameters, settings->problem, *initial, settings->most_cells());
          choose_focus();
          settings->problem.data->survey(parameters, settings->end_time,
                                         [this](const std::string &note) { report(note); });
          resolve_output_fields(parameters, settings->problem.tracers.names());
          fields = output_fields(parameters, settings->problem.tracers.names());
          check_initial_state(std::min(settings->cells_per_edge, 16U));
        });
  }

  ModelCore::~ModelCore() = default;

  void ModelCore::choose_focus()
  {
    if (!Focus::is_on(parameters))
      return;
    const std::vector<Position> probes = Probes({parameters, {}}).positions();
    if (probes.empty())
      parameters.reject(Focus::name, "but Output/Probes is empty. Give a probe, or write none.");
    if (!adaptation->follows_features())
      parameters.reject(Focus::name,
                        "but no indicator follows a feature of the flow. That needs "
                        "Adaptation/Levels above 0, and an Adaptation/Indicator such as wave. "
                        "Otherwise write none.");
    const Focus &focus = adaptation->focus.emplace(settings->problem, probes, settings->end_time);
    initial->is_in_focus =
        background->is_in_focus = [&focus](const CellAddress &cell) { return focus.is_near(cell); };
    report("The mesh follows only the waves that can reach a probe within " +
           duration_text(settings->end_time) + ", so maps and diagnostics are coarse elsewhere.");
  }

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
    internal::check_initial_state(settings->problem, cells_per_edge);
    check_formulas(settings->problem, cells_per_edge);
  }

  unsigned int ModelCore::project_case(CaseProjection &projection, Solution &target) const
  {
    projection.project(target);
    return settings->problem.flow_case->needs_balancing() ? balance_surface(target) : 0;
  }

  void ModelCore::check_start(const unsigned int iterations)
  {
    const Problem &problem = settings->problem;
    require_positive_depth(*modes);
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
    const Report to_messages = [this](const std::string &note) { report(note); };
    stepper.emplace(*settings, state, adaptation->follows_sources(), communicator, to_messages);
    if (settings->problem.local_steps)
      planner.emplace(*settings, state, *stepper, to_messages);
  }

  void ModelCore::start()
  {
    settings->problem.data->require_start();
    build_base_mesh();
    unsigned int iterations = 0;
    state.next_adaptation = adaptation->start(*cubed_sphere, *modes,
                                              [&] { iterations = project_case(*initial, *modes); });
    check_start(iterations);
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

  void ModelCore::check_accounts()
  {
    if (planner)
      planner->check_accounts(solution());
  }

  void ModelCore::resume(const Checkpoint &checkpoint)
  {
    state = checkpoint.state;
    settings->problem.data->require_time(state.time);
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
    if (problem.finest_level() > 0 &&
        (asks_for_another_mesh(parameters, checkpoint.identity) ||
         (state.next_adaptation == never && adaptation->follows_features() &&
          !problem.levels.has_boxes())))
      state.next_adaptation = state.time;
    adopt_solution();
    check_precision(false);
  }

  void ModelCore::reinitialise()
  {
    // A finer mesh may find a fault in the case. The state is then left as it was.
    const Solution before = solution();
    try
    {
      check_start(project_case(*initial, *modes));
    }
    catch (const std::exception &)
    {
      modes->numbers = before.numbers;
      modes->memories = before.memories;
      modes->accounts = before.accounts;
      modes->classes = before.classes;
      modes->n_classes = before.n_classes;
      throw;
    }
    if (before.n_classes > 1)
      scheme.reset();
    state = {};
    state.next_adaptation = adaptation->round_after_setting(0);
    adopt_solution();
  }

  void ModelCore::set_state(const dealii::ArrayView<const double> &unknowns, const double time)
  {
    require_whole();
    solution();
    modes->set_unknowns(unknowns);
    if (time < state.time) // what came later has not happened
    {
      state.next_adaptation = adaptation->round_after_setting(time);
      modes->forget();
    }
    state.time = time;
    state.forget_steps();
    adopt_solution();
  }

  void ModelCore::make_new_scheme()
  {
    const Problem &problem = settings->problem;
    std::unique_ptr<Scheme> fresh = make_scheme(*modes, state.time);
    if (problem.terms.find<Hold>() != nullptr)
    {
      problem.data->require_time(0, std::string(Hold::name) + " needs the data of time 0.");

      // The cells' ground may have been corrected since it came from the case.
      Solution held(*cubed_sphere, problem);
      project_case(*background, held);
      background->trim(cubed_sphere->n_owned_cells());
      require_positive_depth(held);
      for (unsigned int cell = 0; cell < cubed_sphere->n_owned_cells(); ++cell)
        move_onto_ground(problem, still_level(problem, cubed_sphere->address(cell)),
                         modes->modes(cell), held.modes(cell));
      on_every_rank(communicator, [&] { fresh->hold(held); });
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
    serve_single_ranks();
  }

  void ModelCore::serve_single_ranks()
  {
    if (serves_single_ranks && scheme->stores_together())
      solution();
  }

  void ModelCore::adopt_solution()
  {
    load_solution();
    failure = nullptr;
    stepper->start_from(*scheme, cubed_sphere->n_global_cells());
  }

  void ModelCore::require_whole() const
  {
    Assert(modes, dealii::ExcMessage("The model has not been started."));
    if (!scheme && failure)
      std::rethrow_exception(failure);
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
    if (!serves_single_ranks)
      solution();
    if (!live->has_supplied() && std::any_of(fields.begin(), fields.end(), needs_elliptic_solve))
    {
      require_sound(*live);
      supply_potentials(*live, fields);
    }
    return *live;
  }

  SolutionSnapshot ModelCore::snapshot_at(const std::vector<Position> &points)
  {
    require_whole();
    if (std::any_of(fields.begin(), fields.end(), needs_elliptic_solve))
      return snapshot();
    std::vector<unsigned int> cells;
    for (const Position &point : points)
      if (const auto at = locate(*live, point))
        cells.push_back(at->cell);
    if (!modes_are_current)
      scheme->store_cells(*modes, cells);
    return {*modes, state.time};
  }

  void ModelCore::carry_out_flags()
  {
    // The scheme's tables belong to the old mesh, and their memory is wanted for the new.
    scheme.reset();
    live->drop_supplied();
    refine_and_transfer(*cubed_sphere, *modes, *initial);
  }

  void ModelCore::tell_followers()
  {
    const auto has_ended = std::mem_fn(&std::weak_ptr<MeshFollower>::expired);
    followers.erase(std::remove_if(followers.begin(), followers.end(), has_ended), followers.end());
    for (const std::weak_ptr<MeshFollower> &follower : followers)
      follower.lock()->catch_up();
  }

  bool ModelCore::change_mesh(const std::function<void()> &work)
  {
    require_whole();
    const Charge charge{state.seconds.adaptation};
    solution();
    std::exception_ptr refusal;
    bool has_changed = false;
    try
    {
      try
      {
        work();
      }
      catch (const MeshTooLarge &)
      {
        refusal = std::current_exception();
      }
      has_changed = !scheme;
      if (has_changed)
      {
        if (planner)
          planner->plan(*modes);
        load_solution();
        stepper->go_on_with(*scheme, cubed_sphere->n_global_cells());
      }
    }
    catch (const std::exception &)
    {
      if (!scheme)
        failure = std::current_exception();
      throw;
    }
    if (refusal)
      std::rethrow_exception(refusal);
    return has_changed;
  }

  void ModelCore::take_cells_of(const Forest<3> &leader)
  {
    if (change_mesh([&] { follow(*cubed_sphere, leader, [&] { carry_out_flags(); }); }))
      tell_followers();
  }

  bool ModelCore::adapt_if_due()
  {
    if (failure)
      std::rethrow_exception(failure);

    // An indicator may look at a view between two passes.
    const auto pass = [&]
    {
      carry_out_flags();
      tell_followers();
    };
    return has_come(state.next_adaptation, state.time) &&
           change_mesh([&]
                       { state.next_adaptation = adaptation->adapt(*modes, state.time, pass); });
  }

  double ModelCore::stable_step() const
  {
    // A user's loop so meets the rounds as step() does.
    const double stop = adaptation->stop_for(state.next_adaptation, state.time,
                                             std::numeric_limits<double>::infinity(), next_step());
    return std::min(stepper->explicit_step(), stop - state.time);
  }

  void ModelCore::take_step(const double until)
  {
    const double end = adaptation->focus ? adaptation->focus->end_time : HUGE_VAL;
    if (state.time >= end)
      parameters.reject(Focus::name,
                        "so the mesh has dropped the waves that come after " + duration_text(end) +
                            ". To go further, start with a later " + name_of::end_time + ".");
    adapt_if_due();
    const Charge charge{state.seconds.stepping};

    // Data has a kink at each slice, and within a step only two slices are in use.
    const double stop = settings->problem.data->end_of_step(
        state.time,
        adaptation->stop_for(state.next_adaptation, state.time, std::min(until, end), next_step()));
    try
    {
      if (planner && planner->expects(stop, *modes))
      {
        solution();
        if (planner->look_again(*modes))
        {
          scheme.reset();
          load_solution();
          stepper->go_on_with(*scheme, cubed_sphere->n_global_cells());
        }
      }
      modes_are_current = false;
      live->drop_supplied();
      if (!stepper->step(stop))
      {
        solution();
        report_blow_up(*live);
      }
      if (stepper->has_surged())
        state.next_adaptation = state.time;
      if (planner)
        planner->tell();
    }
    catch (const std::exception &error)
    {
      failure = std::current_exception();
      if (scheme && is_agreed_on(error))
        serve_single_ranks();
      throw;
    }
  }

  void ModelCore::step(const double until)
  {
    take_step(until);
    serve_single_ranks();
  }

  void ModelCore::advance_to(const double target)
  {
    while (state.time < target)
      take_step(target);
    serve_single_ranks();
  }

  void ModelCore::evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                           const dealii::ArrayView<double> &rate)
  {
    require_whole();
    on_every_rank(communicator, [&] { scheme->evaluate(time, unknowns, rate); });
  }
} // namespace rkdleg::internal
