#include "config/resolver.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/random_band.h"
#include "cases/random_flow.h"
#include "cases/topography.h"
#include "config/combinations.h"
#include "config/cures.h"
#include "config/memory.h"
#include "config/precision.h"
#include "config/steps.h"
#include "data/data_fields.h"
#include "diagnostics/elliptic.h"
#include "flux/upwind.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"
#include "io/output_parameters.h"
#include "state/projection.h"
#include "terms/friction.h"
#include "terms/hold.h"
#include "terms/viscosity.h"
#include "time/properties.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    std::string as_sentence(std::string clause)
    {
      clause[0] = static_cast<char>(std::toupper(clause[0]));
      return clause;
    }

    void require_memory(const Parameters &parameters, const double needed, const double available)
    {
      if (needed > available)
        parameters.reject(name_of::cells_per_edge,
                          "which needs about " + bytes_text(needed) + " of memory, and there are " +
                              bytes_text(available) +
                              ". Use fewer cells, a lower degree, or more nodes.");
    }

    CaseContext context_for(Parameters &parameters, const Options &options, MemoryBudget &budget,
                            const Report &report)
    {
      return {parameters, options.planet, options.resolution(),
              report,     &budget,        options.levels.finest_level() == 0};
    }

    /// A problem with the case, and a discretisation that is yet to be chosen.
    Problem problem_with_case(Parameters &parameters, const Options &options,
                              const Machine &machine, MemoryBudget &budget, const Report &report)
    {
      // Gridded data is resampled to suit the mesh, so a mesh that is far too fine is refused
      // first.
      Space space(options.space.value_or(SpaceKind::P), options.degree);
      require_memory(parameters,
                     plain_memory(uniform_size(options.cells_per_edge), space, machine.n_ranks),
                     machine.memory);

      const CaseContext context = context_for(parameters, options, budget, report);
      const std::shared_ptr<DataFields> data =
          DataFields::open(parameters, context.resolution, budget);
      Problem problem = {options.planet,
                         with_topography(cases().create(options.flow_case, context), context),
                         {},
                         {},
                         options.method,
                         std::move(space),
                         options.form,
                         std::nullopt,
                         options.levels,
                         nullptr,
                         false};
      data->follow_start_date(parameters);
      problem.data = data;
      return problem;
    }

    void refuse_terms_on_flow(const Parameters &parameters, const Terms &terms)
    {
      for (const std::shared_ptr<const Term> &term : terms.all)
        if (term->acts_on_flow())
          parameters.reject(term->need().parameter,
                            "but the case " + parameters.text(name_of::flow_case) +
                                " prescribes its wind, and only its tracers can have sources. "
                                "Leave this out, or choose another case.");
    }

    bool levels_the_sea_floor(const Parameters &parameters)
    {
      return has_topography(parameters) && !parameters.is(name_of::sea_floor, "none");
    }

    std::string how_to_keep_the_sea_floor()
    {
      return as_sentence(set_to(name_of::sea_floor, "none")) + " to keep the sea floor.";
    }

    std::string jump_text(const Position &place)
    {
      return "the surface jumps near " + place_text(place.longitude, place.latitude);
    }
  } // namespace

  Resolver::Resolver(Parameters &parameters, const Machine &machine, const Report &report)
      : parameters(parameters), machine(machine),
        options(parameters), input_memory{machine.memory / machine.n_ranks - idle_memory},
        problem(problem_with_case(parameters, options, machine, input_memory, report))
  {
    problem.about_the_case = complaint_start(parameters, name_of::flow_case);
    add_terms(problem);
    problem.has_friction = problem.terms.find<Friction>() != nullptr;
    if (problem.flow_case->prescribes_wind())
      refuse_terms_on_flow(parameters, problem.terms);
  }

  Resolver::Resolver(Parameters &parameters, const Resolver &other)
      : parameters(parameters), machine(other.machine), options(other.options),
        input_memory(other.input_memory), problem(other.problem),
        integrator_name(other.integrator_name), pace(other.pace), short_pace(other.short_pace)
  {
  }

  void Resolver::add_terms(Problem &target)
  {
    target.relief = has_topography(parameters)
                        ? dynamic_cast<const HasRelief *>(target.flow_case.get())
                        : nullptr;
    target.tracers = Tracers(parameters, target.planet, *target.flow_case, names_in_output());
    options.fields = output_fields(parameters, target.tracers.names());
    target.terms = Terms({parameters, target.planet, *target.flow_case, target.tracers});
  }

  Problem Resolver::remade(const bool with_case, const Report &report)
  {
    Problem fresh = problem;
    fresh.data = ParameterStore::of(parameters).data_fields;
    MemoryBudget budget = {input_memory.available};
    if (const CaseContext context = context_for(parameters, options, budget, report); with_case)
      fresh.flow_case = with_topography(cases().create(options.flow_case, context), context,
                                        problem.flow_case.get());
    add_terms(fresh);
    fresh.tracers.take_bounds_of(problem.tracers);
    return fresh;
  }

  void Resolver::discretise(const Report &report)
  {
    choose_flux();
    const std::vector<Need> needs = needs_of(options, problem, machine.n_ranks);
    require_of_method(parameters, options.method, needs);
    require_mesh_for_method();

    problem.limiter.reset();
    problem.has_low_waves = false;
    if (choose_limiter(needs, report))
      problem.limiter = Limiter{read_dry_depth(parameters)};
    choose_sea_level();
    require_holdable_shores();

    problem.space = Space(choose_space(), options.degree);
    require_of_space(parameters, options.method, problem.space.kind, needs);
    problem.all_vertex_states =
        problem.flux->evolves_vertices() &&
        options.all_vertex_states.value_or(problem.space.kind == SpaceKind::P);
    choose_datum();
    choose_memories(parameters, options.fields, problem);
    choose_filter();
    choose_steps();
    choose_local_steps();
    require_memory(parameters, memory_for(uniform_size(options.cells_per_edge)), machine.memory);
    require_room_for_boxes();

    problem.cures = cures_for(parameters, options, problem, pace, needs);
    if (problem.limiter)
      report("The limiter is on: " + roughness_text() + ". The space is nodal, the integrator " +
             integrator_name + ", and the Courant number " +
             (options.courant_number ? parameters.text(name_of::courant_number)
                                     : exact_text(pace.courant_number)) +
             ".");
  }

  void Resolver::record_choices()
  {
    const bool is_wind_prescribed = problem.flow_case->prescribes_wind();
    if (!options.space)
      parameters.resolve(name_of::space, problem.space.name());
    parameters.resolve(name_of::vertex_states, problem.all_vertex_states ? "all" : "pair");
    resolve_added(parameters, name_of::limiter, problem.limiter ? "on" : "off");
    if (!options.filter)
      resolve_added(parameters, name_of::filter, problem.filter ? "on" : "off");
    if (!options.takes_short_steps || !is_changed(parameters, name_of::short_steps))
      resolve_added(parameters, name_of::short_steps, short_pace ? "rk4" : "same");
    else if (*options.takes_short_steps && !short_pace)
      set_aside(parameters, name_of::short_steps, "the integrator is " + integrator_name);
    if (!options.takes_local_steps && !problem.local_steps)
      resolve_added(parameters, name_of::local_steps, "off");
    else if (!options.takes_local_steps && problem.local_steps->is_forced)
      resolve_added(parameters, name_of::local_steps, "on");
    if (sea_level)
      resolve_added(parameters, name_of::sea_level, exact_text(*sea_level));
    if (!options.integrator)
      parameters.resolve(name_of::integrator, integrator_name);
    if (!options.has_papers_rule || is_wind_prescribed)
      parameters.resolve(name_of::step_rule, problem.step_rule.is_papers ? "paper" : "safe");
    if (!options.courant_number)
      parameters.resolve(name_of::courant_number, exact_text(pace.courant_number));
    if (!options.end_time)
      parameters.resolve(name_of::end_time,
                         exact_duration_text(problem.flow_case->usual_duration()));

    if (is_wind_prescribed)
    {
      const std::string reason = "the case prescribes its wind";
      for (const char *const name : {name_of::flux, name_of::shear_damping, name_of::step_rule})
        set_aside(parameters, name, reason);
      if (options.filter.value_or(false))
        set_aside(parameters, name_of::filter, reason);
      if (options.limiter.value_or(false))
        set_aside(parameters, name_of::limiter,
                  reason + ". Tracers/Limiter is that of the tracers");
    }
    if (options.flux == "godunov" || options.flux == "rusanov" || options.flux == "hllc")
      set_aside(parameters, name_of::shear_damping, "the flux is " + options.flux);
    if (options.all_vertex_states.value_or(false) && !problem.all_vertex_states)
      set_aside(parameters, name_of::vertex_states, "this flux always takes the pair");
    if (!problem.limiter && is_stated(parameters, name_of::dry_depth))
      set_aside(parameters, name_of::dry_depth, "the limiter is off");
    if (!options.levels.leave_a_choice())
    {
      const std::string reason = std::string(LevelBounds::levels_name) + " is 0" +
                                 (options.levels.has_boxes() ? ", and each box has one level" : "");
      for (const char *const name : {"Interval", "Refine above", "Coarsen below", "Region"})
        set_aside(parameters, std::string("Adaptation/") + name, reason);
      if (!parameters.is(name_of::indicator, "none"))
        set_aside(parameters, name_of::indicator, reason);
    }

    surveyed.reset(); // its points take some megabytes
  }

  const Survey &Resolver::survey()
  {
    if (!surveyed)
      surveyed.emplace(problem, options.cells_per_edge << options.levels.finest_level(),
                       read_dry_depth(parameters));
    if (surveyed->dry_share == 1 && surveyed->is_complete)
      require_rain(parameters, problem);
    return *surveyed;
  }

  double Resolver::memory_for(const MeshSize &size) const
  {
    const bool has_elliptic_solve =
        problem.flow_case->needs_balancing() ||
        std::any_of(options.fields.begin(), options.fields.end(), needs_elliptic_solve);
    const double running = plain_memory(size, problem.space, machine.n_ranks) +
                           memory_of_additions(size, problem) +
                           (has_elliptic_solve ? elliptic_memory(size, problem.space) : 0);

    // The slices of gridded input are gone before there is a mesh.
    return machine.n_ranks * input_memory.kept +
           std::max(running, machine.n_ranks * (idle_memory + input_memory.passing));
  }

  double Resolver::most_cells() const
  {
    // On meshes this large, the memory is linear in the cells.
    const auto needed = [&](const double n_cells) {
      return memory_for({options.cells_per_edge, n_cells});
    };
    constexpr double many = 1e9;
    return many + (machine.memory - needed(many)) * many / (needed(2 * many) - needed(many));
  }

  void Resolver::require_room_for_boxes() const
  {
    const auto [n_cells, time] =
        options.levels.largest_forced_mesh(options.cells_per_edge, most_cells());
    if (const double needed = memory_for({options.cells_per_edge, n_cells});
        needed > machine.memory)
      parameters.reject(LevelBounds::boxes_name,
                        "which force about " + rounded_text(n_cells, 3) + " cells" +
                            (time > 0 ? " at the time " + duration_text(time) : "") +
                            ". They need about " + bytes_text(needed) +
                            " of memory, and there are " + bytes_text(machine.memory) +
                            ". Use smaller boxes, lower levels, or more nodes. A box runs "
                            "eastwards from its first longitude.");
  }

  void Resolver::choose_datum()
  {
    // That of a random flow must not depend on its seed, which a model can change.
    problem.datum = !needs_datum(problem) ? 0
                    : RandomBand::is_used(parameters, RandomBand::of_case)
                        ? parameters.number(RandomFlow::mean_depth_name)
                        : survey().median_surface().value_or(0);
  }

  void Resolver::choose_flux()
  {
    const FluxContext context = {options.planet.gravity, options.shear_damping};
    if (problem.flow_case->prescribes_wind())
      problem.flux = std::make_unique<FluxOf<Upwind>>(context);
    else
      problem.flux = fluxes().create(options.flux, context);
    problem.single_flux = options.is_single ? in_single_precision(*problem.flux, context) : nullptr;
  }

  void Resolver::require_mesh_for_method() const
  {
    const auto require_cells = [&](const unsigned int least, const std::string &reason)
    {
      if (options.cells_per_edge < least)
        parameters.reject(
            name_of::method,
            reason + ". " + as_sentence(set_to(name_of::cells_per_edge, std::to_string(least))) +
                " or more" +
                (options.has_spacing ? std::string(", in the place of ") + name_of::spacing : "") +
                ".");
    };
    if (options.method == Method::dg_reference)
      require_cells(2, "whose mapping fails on cells as large as a panel");
    if (options.has_finite_volumes())
      require_cells(options.degree == 1 ? 3 : 5, "whose stencil must fit a panel");
  }

  bool Resolver::choose_limiter(const std::vector<Need> &needs, const Report &report)
  {
    if (problem.flow_case->prescribes_wind())
    {
      if (survey().dry_share > 0)
        parameters.reject(name_of::flow_case,
                          "which prescribes its wind, and so cannot have dry land, but " +
                              roughness_text() + ". Lower the bottom.");
      return false;
    }

    std::optional<bool> wish = options.limiter;
    if (const auto of_checkpoint = auto_value_of(parameters, name_of::limiter);
        of_checkpoint && !wish)
      wish = *of_checkpoint == "on";
    if (wish ? !*wish : survey().dry_share == 0 && !survey().jump)
      return false;

    problem.has_low_waves = has_low_waves(problem, survey());
    const std::optional<Conflict> conflict = conflict_with_limiter(needs);
    problem.has_low_waves &= !conflict;
    if (!conflict)
    {
      if (survey().dry_share > 0.5 && levels_the_sea_floor(parameters) &&
          !is_changed(parameters, name_of::sea_floor))
        report("warning: the relief is cut off at 0, and so has no oceans. " +
               how_to_keep_the_sea_floor());
      return true;
    }

    const std::string advice = conflict->reason + ". " + conflict->cure,
                      or_do_without = ", or " + set_to(name_of::limiter, "off") + ".";
    if (wish)
      parameters.reject(conflict->parameter, "which does not go with the limiter: " + advice +
                                                 (survey().dry_share > 0 ? "." : or_do_without));

    // A run without the limiter can start if its own points miss the land that the survey has
    // found.
    if (survey().dry_share > 0)
      try
      {
        problem.space = Space(options.space.value_or(usual_space(options.method)), options.degree);
        check_initial_state(
            problem, std::min(options.cells_per_edge << options.levels.finest_level(), 128U));
      }
      catch (const InputError &)
      {
        parameters.reject(conflict->parameter, "but " + roughness_text() +
                                                   ", which needs the limiter, and " + advice +
                                                   ".");
      }
    const std::optional<Position> &jump = survey().jump;
    report("warning: " + (jump ? jump_text(*jump) : roughness_text()) +
           ", but the limiter stays off, since " + conflict->parameter + " is " +
           in_quotes(parameters.text(conflict->parameter)) + ": " + advice + " to have it" +
           or_do_without);
    return false;
  }

  std::optional<Resolver::Conflict>
  Resolver::conflict_with_limiter(const std::vector<Need> &needs) const
  {
    if (!has_feature(options.method, Feature::limiter))
      return Conflict{name_of::method, "that method has no limiter", "Write dg"};
    for (const Need &need : needs)
      if (!has_feature(SpaceKind::nodal, need.feature))
        return Conflict{need.parameter, why_lacking(SpaceKind::nodal, need),
                        need.cure.empty() ? "Choose another case" : as_sentence(need.cure)};
    if (options.space && !has_feature(*options.space, Feature::limiter))
      return Conflict{name_of::space,
                      why_lacking(*options.space, {Feature::limiter, "limiter", "", ""}),
                      "Write auto"};

    const auto ssp =
        integrators().create(options.integrator.value_or(automatic_integrator(problem, true)), {});
    if (ssp_coefficient(*ssp) == 0)
      return Conflict{name_of::integrator, "only an SSP integrator keeps the depth positive",
                      "Write auto or ssp_rk3"};
    if (const double most = largest_limited_courant_number(problem, options.degree, *ssp);
        options.courant_number.value_or(0) > most)
      return Conflict{name_of::courant_number, "so long a step cannot keep the depth positive",
                      "Write auto or at most " + exact_text(most)};
    return std::nullopt;
  }

  void Resolver::choose_sea_level()
  {
    const bool refines_shores = options.levels.finest_level() > 0 && problem.limiter;
    sea_level.reset();
    if (!refines_shores && !parameters.is(name_of::indicator, "wave"))
      return;
    sea_level = read_sea_level(parameters);
    if (!sea_level)
      sea_level = survey().median_surface().value_or(0);

    // Without a sea, or in a flow that covers the ground above it, that level marks no shore, and a
    // bottom made to fit it would only be less accurate.
    if (refines_shores && survey().has_sea_at(*sea_level) &&
        (survey().dry_share > 0 || survey().highest_bottom < *sea_level))
      problem.limiter->shore_level = sea_level;
  }

  void Resolver::require_holdable_shores()
  {
    // Near a shore the surface diffuses by one of two rules, and a cell changes its rule with its
    // depth. What was held of the one would then be taken from the other.
    const auto *const viscosity = problem.terms.find<Viscosity>();
    if (problem.limiter && problem.terms.find<Hold>() != nullptr && viscosity != nullptr &&
        viscosity->surface > 0 && survey().dry_share > 0 && !survey().is_level())
      parameters.reject(Hold::name, std::string("which cannot hold the diffusion of an uneven "
                                                "surface beside dry land. Set ") +
                                        Viscosity::surface_name + " to 0, or " +
                                        set_to(Hold::name, "none") + ".");
  }

  std::string Resolver::roughness_text()
  {
    const std::optional<Position> &jump = survey().jump;
    const double share = survey().thin_share;
    return (share == 0 && jump ? jump_text(*jump) + ", and " : "") +
           rounded_text(100 * share, share > 0.995 ? 6 : 3) + "% of the sphere is dry";
  }

  SpaceKind Resolver::choose_space() const
  {
    if (options.space)
      return *options.space;
    if (problem.limiter)
      return SpaceKind::nodal;
    const std::string of_checkpoint = auto_value_of(parameters, name_of::space).value_or("");
    for (unsigned int k = 0; k < space_names().size(); ++k)
      if (folded(space_names()[k]) == folded(of_checkpoint) &&
          has_space(options.method, static_cast<SpaceKind>(k)))
        return static_cast<SpaceKind>(k);
    return usual_space(options.method);
  }

  void Resolver::choose_filter()
  {
    const SpaceKind kind = problem.space.kind;
    const std::optional<std::string> of_checkpoint = auto_value_of(parameters, name_of::filter);
    const bool is_usual =
        is_the_librarys(parameters, name_of::filter) &&
        (of_checkpoint ? *of_checkpoint == "on" : kind == SpaceKind::Q || kind == SpaceKind::gauss);
    problem.filter.reset();
    if (options.filter.value_or(is_usual) && !problem.flow_case->prescribes_wind())
      problem.filter.emplace(kind, options.degree);
  }

  void Resolver::choose_steps()
  {
    const bool is_limited = problem.limiter || problem.tracers.keeps_bounds;
    integrator_name =
        options.integrator ? *options.integrator : automatic_integrator(problem, is_limited);
    const bool has_papers_rule =
        !problem.flow_case->prescribes_wind() &&
        options.has_papers_rule.value_or(options.courant_number && !is_limited);
    pace = automatic_pace(problem, integrator_name, has_papers_rule);
    pace.courant_number = options.courant_number.value_or(pace.courant_number);
    problem.step_rule = pace.rule;
    if (problem.tracers.keeps_bounds)
      require_steps_within_bounds();

    const double boldness = pace.boldness();
    pace.longest_step = std::min(boldness * pace.longest_step, options.longest_step);
    short_pace.reset();
    if (options.takes_short_steps.value_or(is_the_librarys(parameters, name_of::short_steps) &&
                                           !options.integrator && !options.courant_number) &&
        !is_limited && pace.integrator->stages.size() > 4)
    {
      short_pace = automatic_pace(problem, "rk4", has_papers_rule);
      short_pace->courant_number *= boldness;
      short_pace->longest_step =
          std::min(boldness * short_pace->longest_step, options.longest_step);
    }
  }

  void Resolver::choose_local_steps()
  {
    std::optional<bool> wish = options.takes_local_steps;
    if (const auto of_checkpoint = auto_value_of(parameters, name_of::local_steps);
        !wish && of_checkpoint && *of_checkpoint != "auto")
      wish = *of_checkpoint == "on";
    problem.local_steps.reset();
    if (is_the_librarys(parameters, name_of::local_steps) &&
        has_feature(options.method, Feature::local_steps) &&
        wish.value_or(problem.limiter || problem.finest_level() > 0))
      problem.local_steps = local_steps_for(problem, pace, wish.has_value());
  }

  void Resolver::require_steps_within_bounds() const
  {
    const auto refuse = [&](const char *name, const std::string &advice)
    {
      parameters.reject(name, "which cannot keep the bounds of Tracers/Limiter: " + advice +
                                  ", or set that to none.");
    };
    if (ssp_coefficient(*pace.integrator) == 0)
      refuse(name_of::integrator, "it is not SSP. Write auto or ssp_rk3");
    if (problem.step_rule.is_papers)
      refuse(name_of::step_rule, "it lets the wind's components cancel. Write auto");
    if (pace.is_bold())
      refuse(name_of::courant_number, "the step is too long. Write auto or at most " +
                                          exact_text(pace.automatic_courant_number));
  }

  void require_rain(const Parameters &parameters, const Problem &problem)
  {
    if (problem.terms.any(&Term::may_rain))
      return;
    parameters.reject(name_of::flow_case,
                      std::string("which has no water: the surface is nowhere above the bottom by "
                                  "more than ") +
                          name_of::dry_depth + ". " +
                          (levels_the_sea_floor(parameters)
                               ? how_to_keep_the_sea_floor()
                               : "Raise the surface, or lower the bottom."));
  }
} // namespace rkdleg::internal
