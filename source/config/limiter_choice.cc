#include "config/limiter_choice.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/topography.h"
#include "config/step_size.h"
#include "input/parameter_use.h"
#include "state/projection.h"
#include "time/ssp.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    // A user's own globals may declare parameters before a std::string here would be made.
    constexpr const char *limiter_name = "Discretization/Limiter",
                         *space_name = "Discretization/Space",
                         *dry_depth_name = "Discretization/Dry depth",
                         *sea_level_name = "Adaptation/Sea level";
    constexpr double usual_dry_depth = 1e-3;

    const std::string keep_the_sea_floor = "Set Topography/Floor to none to keep the sea floor.";

    bool levels_the_sea_floor(const Parameters &parameters)
    {
      return has_topography(parameters) && !parameters.is("Topography/Floor", "none");
    }

    std::string jump_text(const Position &place)
    {
      return "the surface jumps near " + place_text(place.longitude, place.latitude);
    }

    std::string share_text(const double share)
    {
      return rounded_text(100 * share, share > 0.995 ? 6 : 3) + "% of the sphere is dry";
    }
  } // namespace

  Space chosen_space(const Parameters &parameters)
  {
    const std::string space = parameters.choice(space_name);
    return space == "nodal" ? Space::nodal : space == "Q" || space == "gauss" ? Space::Q : Space::P;
  }

  void refuse_dry_sphere(const Parameters &parameters)
  {
    parameters.reject("Case/Name", "which has no water: the surface is nowhere above the bottom by "
                                   "more than Discretization/Dry depth. " +
                                       (levels_the_sea_floor(parameters)
                                            ? keep_the_sea_floor
                                            : "Raise the surface, or lower the bottom."));
  }

  void LimiterChoice::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, limiter_name, ParameterType::choice({"on", "off"}),
                  "on handles bores and dry land, in the nodal space. auto is on if the initial "
                  "state has dry land or a jump. A hump that steepens later needs on.");
    declare_added(parameters, dry_depth_name, ParameterType::number({1e-8, 1e3}),
                  "In m, with the limiter. Thinner water is at rest, and is written as dry land.",
                  exact_text(usual_dry_depth));
    declare_added(
        parameters, sea_level_name, ParameterType::number(),
        "In m. A sea at this level stays at rest as the mesh changes at its shore, and the "
        "indicator wave measures from it. auto is the median initial surface of the wet "
        "area, or 0 for the case earthquake.");
  }

  LimiterChoice::LimiterChoice(Parameters &parameters, Problem &problem,
                               const unsigned int cells_per_edge, const Report &report)
      : parameters(parameters), problem(problem), cells_per_edge(cells_per_edge)
  {
    problem.has_limiter = decide(report);
    resolve_added(parameters, limiter_name, problem.has_limiter ? "on" : "off");
    if (parameters.is(space_name, "auto"))
      parameters.resolve(space_name, problem.has_limiter
                                         ? "nodal"
                                         : auto_value_of(parameters, space_name).value_or("P"));
    problem.basis = Basis(problem.basis.degree, chosen_space(parameters));
    if (parameters.choice(space_name) == "gauss")
      problem.gauss.emplace(problem.basis.degree);
    if (const auto conflict = find_conflict(false); conflict && problem.is_collocated())
      parameters.reject(conflict->name,
                        "which does not go with the " + parameters.choice(space_name) +
                            " space: " + conflict->reason + ". Write " + conflict->cure +
                            ", or choose another " + space_name + ".");

    if (problem.has_limiter)
    {
      problem.dry_depth = dry_depth();
      cause = finding();
      if (survey().dry_share > 0.5 && levels_the_sea_floor(parameters) &&
          !is_changed(parameters, "Topography/Floor"))
        report("warning: the relief is cut off at 0, and so has no oceans. " + keep_the_sea_floor);
    }
    else if (is_stated(parameters, dry_depth_name))
      set_aside(parameters, dry_depth_name, "the limiter is off");
    read_sea_level();
    if (problem.is_single() && problem.form == Form::balanced &&
        !problem.flow_case->prescribes_wind())
      problem.datum = datum();
  }

  double LimiterChoice::datum()
  {
    // The nodal space adds h and b. That sum need be no finer than h, and rounds to a level lake.
    const std::optional<double> &surface = survey().median_surface;
    return !surface             ? 0
           : problem.is_nodal() ? std::clamp(0., survey().lowest_bottom, *surface)
                                : *surface;
  }

  double LimiterChoice::dry_depth() const
  {
    return is_stated(parameters, dry_depth_name) ? parameters.number(dry_depth_name)
                                                 : usual_dry_depth;
  }

  const Survey &LimiterChoice::survey()
  {
    if (surveyed)
      return *surveyed;
    surveyed.emplace(*problem.flow_case, cells_per_edge << problem.finest_level, dry_depth());
    if (surveyed->dry_share == 1 && surveyed->is_complete)
      refuse_dry_sphere(parameters);
    return *surveyed;
  }

  std::string LimiterChoice::finding()
  {
    const std::optional<Position> &jump = survey().jump;
    const double share = survey().thin_share;
    return (share == 0 && jump ? jump_text(*jump) + ", and " : "") + share_text(share);
  }

  bool LimiterChoice::decide(const Report &report)
  {
    const bool is_chosen = is_stated(parameters, limiter_name);
    const std::string wish = is_chosen ? parameters.choice(limiter_name)
                                       : auto_value_of(parameters, limiter_name).value_or("auto");
    if (problem.flow_case->prescribes_wind())
    {
      if (survey().dry_share > 0)
        parameters.reject("Case/Name",
                          "which prescribes its wind, and so cannot have dry land, but " +
                              finding() + ". Lower the bottom.");
      if (wish == "on")
        set_aside(parameters, limiter_name,
                  "the case prescribes its wind. Tracers/Limiter is that of the tracers");
      return false;
    }
    if (wish == "off" || (wish == "auto" && survey().dry_share == 0 && !survey().jump))
      return false;
    const std::optional<Conflict> conflict = find_conflict(true);
    if (!conflict)
      return true;

    const std::string advice = conflict->reason + ". Write " + conflict->cure;
    if (wish == "on")
      parameters.reject(
          conflict->name,
          "which does not go with the limiter: " + advice +
              (survey().dry_share > 0 ? "." : ", or set Discretization/Limiter to off."));
    // The run's own points may miss land that the survey has found.
    if (survey().dry_share > 0)
      try
      {
        check_initial_state(problem, std::min(cells_per_edge << problem.finest_level, 128U));
      }
      catch (const InputError &)
      {
        parameters.reject(conflict->name,
                          "but " + finding() + ", which needs the limiter, and " + advice + ".");
      }
    const std::optional<Position> &jump = survey().jump;
    report("warning: " + (jump ? jump_text(*jump) : finding()) +
           ", but the limiter stays off, since " + conflict->name + " is " +
           in_quotes(parameters.text(conflict->name)) + ": " + advice + " to have it, or set " +
           limiter_name + " to off.");
    return false;
  }

  std::optional<LimiterChoice::Conflict> LimiterChoice::find_conflict(const bool limited) const
  {
    const std::string space = problem.gauss ? "gauss" : "nodal";
    if (problem.method != Method::dg)
      return Conflict{"Discretization/Method", "that method has no " + space + " space", "dg"};
    if (problem.form == Form::published)
      return Conflict{"Discretization/Form",
                      problem.gauss
                          ? "that form does not keep a lake at rest"
                          : "that form neither keeps a lake at rest nor its depth positive",
                      "balanced"};
    if (problem.flux->evolves_vertices() && parameters.is("Discretization/Vertex states", "all"))
      return Conflict{"Discretization/Vertex states", space + " cells meet in pairs only", "auto"};
    if (!limited)
      return std::nullopt;

    if (!parameters.is(space_name, "auto") && parameters.choice(space_name) != "nodal")
      return Conflict{space_name, "the limiter works in the nodal space only", "auto"};
    const std::string name = parameters.choice("Time/Integrator");
    const auto integrator =
        integrators().create(name == "auto" ? automatic_integrator(problem, true) : name, {});
    if (ssp_coefficient(*integrator) == 0)
      return Conflict{"Time/Integrator", "only an SSP integrator keeps the depth positive",
                      "auto or ssp_rk3"};
    if (const double most = largest_limited_courant_number(problem.basis.degree, *integrator);
        !parameters.is("Time/Courant number", "auto") &&
        parameters.number("Time/Courant number") > most)
      return Conflict{"Time/Courant number", "so long a step cannot keep the depth positive",
                      "auto or at most " + exact_text(most)};
    return std::nullopt;
  }

  void LimiterChoice::read_sea_level()
  {
    const bool has_rounds = problem.finest_level > 0;
    if (!(has_rounds && problem.has_limiter) && !parameters.is("Adaptation/Indicator", "wave"))
      return;

    const bool is_chosen = is_stated(parameters, sea_level_name);
    const std::optional<std::string> given = auto_value_of(parameters, sea_level_name);
    const double level = is_chosen ? parameters.number(sea_level_name)
                         : given   ? parse_number(*given)
                                   : survey().median_surface.value_or(0);
    resolve_added(parameters, sea_level_name, exact_text(level));

    // In a flow that covers ground above its median surface, that level marks no shore, and a
    // bottom made to fit it would only be less accurate.
    if (has_rounds && problem.has_limiter &&
        (survey().dry_share > 0 || survey().highest_bottom < level))
      problem.shore_level = level;
  }

  std::string LimiterChoice::description() const
  {
    return "The limiter is on: " + cause + ". The space is nodal, the integrator " +
           parameters.choice("Time/Integrator") + ", and the Courant number " +
           parameters.text("Time/Courant number") + ".";
  }
} // namespace rkdleg::internal
