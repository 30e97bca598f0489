#include "simulation/model_core.h"
#include "adaptation/transfer.h"
#include "base/collective.h"
#include "base/stopwatch.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/random_band.h"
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
#include "simulation/model_arrays.h"
#include "simulation/scheme.h"
#include "state/fitting.h"
#include "terms/head.h"
#include "terms/hold.h"

#include <rkdleg/base/errors.h>

#include <numeric>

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
      : record(std::make_shared<Record>(Record{std::move(given), {}, std::move(listener)})),
        communicator(communicator)
  {
    const double memory = available_memory(communicator);
    on_every_rank(communicator,
                  [&]
                  {
                    settings.emplace(parameters, size_of(communicator), memory, reporter());
                    tie_case_to_record();
                    set_up_adaptation();
                    settings->problem.data->survey(parameters, settings->end_time, reporter());
                    resolve_output_fields(parameters, settings->problem.tracers.names());
                    fields = output_fields(parameters, settings->problem.tracers.names());
                    check_initial_state(std::min(settings->cells_per_edge, 16U));
                  });
  }

  ModelCore::ModelCore(ModelCore &original)
      : record(
            std::make_shared<Record>(Record{original.parameters, original.record->messages, {}})),
        communicator(original.communicator), inherited(original.inherited), state(original.state),
        fields(original.fields), missing_arrays(original.missing_arrays),
        has_checked_precision(original.has_checked_precision)
  {
    original.require_no_failure();
    settings.emplace(parameters, *original.settings);
    on_every_rank(communicator, [&] { set_up_adaptation(); });
    cubed_sphere = std::make_shared<CubedSphere>(original.mesh());
    modes.emplace(*cubed_sphere, settings->problem, original.solution());
    live = std::make_unique<LiveSnapshot>(*this);
    set_up_steps();
    adopt_solution();
  }

  ModelCore::~ModelCore() = default;

  Report ModelCore::reporter()
  {
    return [own = std::weak_ptr(record)](const std::string &note)
    {
      if (const std::shared_ptr<Record> target = own.lock())
        target->add(note);
    };
  }

  void ModelCore::set_up_adaptation()
  {
    initial.emplace(settings->problem);
    background.emplace(settings->problem, Origin::background);
    adaptation.emplace(parameters, settings->problem, *initial, settings->most_cells());
    choose_focus();
  }

  void ModelCore::set_up_steps()
  {
    stepper.emplace(*settings, state, adaptation->follows_sources(), communicator, reporter());
    if (settings->problem.local_steps && !planner)
      planner.emplace(*settings, state, *stepper, reporter());
  }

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

  void ModelCore::Record::add(const std::string &message)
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
    std::vector<bool> have_had_sources;
    for (const auto &tracer : state.initial_tracers)
      have_had_sources.push_back(tracer.has_had_source);
    settings->bound_tracers(communicator, have_had_sources);
    follow_tracer_ranges();

    // A uniform mesh serves every start.
    if (!cubed_sphere || settings->problem.finest_level() > 0)
    {
      own_arrays.reset();
      cubed_sphere = std::make_shared<CubedSphere>(communicator, settings->cells_per_edge);
    }
    modes.emplace(*cubed_sphere, settings->problem);
    if (!live)
      live = std::make_unique<LiveSnapshot>(*this);
  }

  void ModelCore::start_on_base_mesh()
  {
    settings->problem.data->require_start();
    build_base_mesh();
    unsigned int iterations = 0;
    state.next_adaptation = adaptation->start(*cubed_sphere, *modes,
                                              [&] { iterations = project_case(*initial, *modes); });
    check_start(iterations);
  }

  void ModelCore::start()
  {
    start_on_base_mesh();
    set_up_steps();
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
    inherited = checkpoint.identity;
    missing_arrays = arrays_in(inherited);
    if (const std::string change = change_of_stirring(parameters, inherited); !change.empty())
      report("warning: " + change);
    build_base_mesh();
    set_up_steps();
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
    const auto ranges = state.tracer_ranges; // the tracers still have them
    state = {};
    state.tracer_ranges = ranges;
    state.next_adaptation = adaptation->round_after_setting(0);
    adopt_solution();
  }

  void ModelCore::set_state(const dealii::ArrayView<const double> &unknowns, const double time)
  {
    require_whole();
    change_and_book([&] { modes->set_unknowns(unknowns); });
    if (time < state.time) // what came later has not happened
    {
      state.next_adaptation = adaptation->round_after_setting(time);
      modes->forget();
    }
    state.time = time;
    state.forget_steps();
    adopt_solution();
  }

  void ModelCore::change_and_book(const std::function<void()> &change)
  {
    // Only the program's output starts the budgets.
    solution();
    const unsigned int count = state.output_times.empty() ? 0 : modes->n_accounts();
    const auto book = [&](const double sign)
    {
      state.added.resize(std::max<std::size_t>(state.added.size(), count));
      for (unsigned int k = 0; k < count; ++k)
        state.added[k] += sign * modes->mass(k == 0 ? lambda_h : first_tracer + k - 1);
    };
    const std::vector<double> added = state.added;
    book(-1);
    change();
    book(1);
    if (!std::isfinite(std::accumulate(state.added.begin(), state.added.end(), 0.)))
      state.added = added; // the mass before a blow-up is not known
  }

  void ModelCore::take_fields(std::vector<double> numbers,
                              const std::map<std::string, std::array<double, 2>> &ranges)
  {
    if (!failure &&
        !dealii::Utilities::MPI::logical_or(numbers != solution().numbers, communicator))
      return;
    if (const std::optional<std::string> doubt = doubt_change(solution(), numbers))
      report(*doubt);
    const auto take = [&]
    {
      change_and_book([&] { modes->numbers.swap(numbers); });
      if (state.steps == 0) // this is the initial state
      {
        modes->forget();
        has_checked_precision = false;
      }
      state.next_adaptation =
          std::min(state.next_adaptation, adaptation->round_after_setting(state.time));
      state.forget_steps();
    };

    // Loading the state fails only if a formula does, and the old scheme is far quicker than a new.
    if (ranges.empty() && settings->problem.terms.find<Head>() == nullptr)
    {
      take();
      adopt_solution();
    }
    else
      change_or_undo(
          [&]
          {
            for (const auto &[name, range] : ranges)
              state.tracer_ranges[name] = range;
            follow_tracer_ranges();
            take();
          });
    check_precision(false);
  }

  void ModelCore::follow_tracer_ranges()
  {
    Problem problem = settings->problem;
    for (unsigned int k = 0; k < problem.tracers.size() && problem.tracers.keeps_bounds; ++k)
      if (const auto range = state.tracer_ranges.find(problem.tracers.all[k].name);
          range != state.tracer_ranges.end())
        problem.tracers.set_range(k, range->second[0], range->second[1]);
    settings->replace_problem(std::move(problem));
  }

  void ModelCore::tie_case_to_record()
  {
    Problem problem = settings->problem;
    problem.flow_case = {problem.flow_case.get(),
                         [kept = std::pair(record, problem.flow_case)](const Case *) {}};
    settings->replace_problem(std::move(problem));
  }

  void ModelCore::remake_problem(const bool with_case)
  {
    settings->replace_problem(settings->remade(with_case, reporter()));
    if (with_case)
      tie_case_to_record();
    set_up_adaptation();
  }

  void ModelCore::change_or_undo(const std::function<void()> &change)
  {
    const bool was_whole = scheme != nullptr;
    const std::shared_ptr<CubedSphere> old_mesh = cubed_sphere;
    Solution old_solution = was_whole ? solution() : *modes;
    const Problem old_problem = settings->problem;
    const Parameters old_parameters = parameters;
    const RunState old_state = state;
    const std::exception_ptr old_failure = failure;

    // The scheme's tables belong to the old problem.
    scheme.reset();
    modes_are_current = true;
    try
    {
      change();
      set_up_steps();
      adopt_solution();
    }
    catch (const std::exception &)
    {
      scheme.reset();
      own_arrays.reset();
      parameters = old_parameters;
      settings->replace_problem(old_problem);
      set_up_adaptation();
      modes.emplace(std::move(old_solution));
      cubed_sphere = old_mesh;
      state = old_state;
      set_up_steps();
      if (was_whole)
        adopt_solution();
      failure = old_failure;
      throw;
    }
  }

  void ModelCore::restart(const std::optional<int> seed)
  {
    const std::vector<std::string> seeds = RandomBand::seeds_in_use(parameters);
    if (seed && seeds.empty())
      throw InputError("Model::restart: there is a seed, but nothing is random. Leave it out, or "
                       "choose the case random or a Stirring/Rate.");
    change_or_undo(
        [&]
        {
          if (seed)
            on_every_rank(communicator,
                          [&]
                          {
                            for (const std::string &name : seeds)
                              parameters.set(name, std::to_string(*seed), "the new seed");
                            remake_problem(RandomBand::is_used(parameters, RandomBand::of_case));
                          });
          state = {};
          start_on_base_mesh();
        });
    inherited.clear();
    tell_followers();
  }

  void ModelCore::set_data(const std::string &name, GriddedArray array)
  {
    require_whole();
    bool is_in_initial_state = false;
    const auto replace = [&]
    {
      const std::shared_ptr<const DataFields> before = settings->problem.data;
      const DataField &field = before->replace(parameters, name, std::move(array));
      is_in_initial_state = before->is_in_initial_state(name);
      remake_problem(is_in_initial_state);
      if (field.use == DataField::Use::throughout)
        field.require_time(state.time);
      check_formulas(settings->problem, std::min(settings->cells_per_edge, 16U));
      field.survey(state.time, reporter());
    };
    const std::exception_ptr blow_up = failure;
    change_or_undo(
        [&]
        {
          on_every_rank(communicator, replace);
          state.forget_steps();
        });
    failure = blow_up;
    missing_arrays.erase(name);
    if (is_in_initial_state)
      report("The initial state takes the new field " + name + " when the model goes back to it.");
  }

  ModelArrays &ModelCore::arrays()
  {
    require_whole();
    if (!own_arrays)
      own_arrays = std::make_shared<ModelArrays>(*this);
    return *own_arrays;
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

  void ModelCore::require_no_failure() const
  {
    if (failure)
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

  SolutionSnapshot ModelCore::snapshot_with(const std::vector<Field> &wanted)
  {
    SolutionSnapshot own(solution(), state.time);
    if (std::any_of(wanted.begin(), wanted.end(), needs_elliptic_solve))
    {
      require_sound(own);
      supply_potentials(own, wanted);
    }
    return own;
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
    own_arrays.reset();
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
    require_no_failure();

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
    for (const std::string &name : std::exchange(missing_arrays, {}))
      report("warning: before the checkpoint, the field " + name +
             " came from an array, which a checkpoint does not hold. From here on it is as "
             "Data/Fields says.");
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

  bool ModelCore::advance_to(const double target, const std::function<bool()> &wants_to_stop)
  {
    const double before = state.time;
    while (state.time < target &&
           !(wants_to_stop && dealii::Utilities::MPI::logical_or(wants_to_stop(), communicator)))
      take_step(target);
    serve_single_ranks();
    if (before < settings->end_time && settings->end_time <= state.time)
    {
      check_precision(true);
      check_accounts();
    }
    return state.time >= target;
  }

  void ModelCore::evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                           const dealii::ArrayView<double> &rate)
  {
    require_whole();
    on_every_rank(communicator, [&] { scheme->evaluate(time, unknowns, rate); });
  }
} // namespace rkdleg::internal
