#include "config/process_choice.h"
#include "base/text.h"
#include "base/units.h"
#include "config/formula_checks.h"
#include "config/step_size.h"
#include "flux/upwind.h"
#include "io/output_parameters.h"
#include "time/ssp.h"

namespace rkdleg::internal
{
  namespace
  {
    std::string viscous_parameter(const Viscosity &viscosity)
    {
      return viscosity.wind > 0 ? "Viscosity/Wind" : "Viscosity/Surface";
    }

    void refuse_for_finite_volumes(const Parameters &parameters, const Problem &problem)
    {
      const auto refuse = [&](const std::string &lack, const std::string &cure) {
        parameters.reject("Discretization/Method", "which has no " + lack + ". Choose dg" + cure);
      };
      if (problem.flow_case->prescribes_wind())
        refuse("prescribed wind, as this case needs", ".");
      if (problem.tracers.size() > 0)
        refuse("tracers", problem.flow_case->tracer_names().empty()
                              ? ", or set Tracers/Names and Tracers/Initial to none."
                              : ".");
      if (problem.viscosity.acts())
        refuse("viscosity", ", or set " + viscous_parameter(problem.viscosity) + " to 0.");
    }

    void take_prescribed_wind(Parameters &parameters, Problem &problem)
    {
      std::optional<std::string> culprit = problem.sources.first_on_flow();
      if (!culprit && problem.viscosity.acts())
        culprit = viscous_parameter(problem.viscosity);
      if (culprit)
        parameters.reject(*culprit, "but the case " + parameters.text("Case/Name") +
                                        " prescribes its wind, and only its tracers can have "
                                        "sources. Leave this out, or choose another case.");

      problem.flux = std::make_unique<FluxOf<Upwind>>(FluxContext{problem.planet.gravity, 0});
      for (const char *const name :
           {"Discretization/Flux", "Discretization/Shear damping", "Time/Step rule"})
        set_aside(parameters, name, "the case prescribes its wind");
      parameters.choice("Time/Step rule"); // a misspelling is still refused
      parameters.resolve("Time/Step rule", "safe");
    }

    /// A source that is the same for every state is part of the background's tendency.
    void doubt_held_sources(Parameters &parameters, const Sources &sources)
    {
      for (const auto &[formula, name] :
           {std::pair(&sources.depth, "Sources/Depth"),
            std::pair(&sources.eastward_wind, "Sources/Eastward wind"),
            std::pair(&sources.northward_wind, "Sources/Northward wind")})
        if (*formula && !(*formula)->depends_on_time() && !(*formula)->depends_on_state())
          note_doubt(parameters, name,
                     "which Sources/Hold takes away with the rest of the background's tendency at "
                     "time 0. Multiply it by (t > 0) to keep it.");
    }
  } // namespace

  void read_processes(Parameters &parameters, Problem &problem)
  {
    problem.tracers = Tracers(parameters, problem.planet, *problem.flow_case, names_in_output());
    problem.sources = Sources(parameters, problem.planet, problem.tracers);
    problem.viscosity = Viscosity::read(parameters);
    if (problem.has_finite_volumes())
      refuse_for_finite_volumes(parameters, problem);
    if (problem.flow_case->prescribes_wind())
      take_prescribed_wind(parameters, problem);
    if (problem.sources.holds_background)
      doubt_held_sources(parameters, problem.sources);
  }

  void refuse_what_gauss_lacks(const Parameters &parameters, const Problem &problem)
  {
    const auto refuse = [&](const std::string &lack, const std::string &cure)
    { parameters.reject("Discretization/Space", "which has no " + lack + ". Choose Q" + cure); };
    if (problem.flow_case->prescribes_wind())
      refuse("prescribed wind, as this case needs", ".");
    if (problem.tracers.has_limiter)
      refuse("limiter for tracers", ", or set Tracers/Limiter to none.");
    if (problem.viscosity.acts())
      refuse("viscosity", ", or set " + viscous_parameter(problem.viscosity) + " to 0.");
    if (problem.tracks_highest)
      refuse("highest_surface", ", or take that out of Output/Fields.");
  }

  void require_bounded_steps(const Parameters &parameters, const Problem &problem,
                             const Integrator &integrator)
  {
    if (!problem.tracers.has_limiter)
      return;
    const std::string start = "which cannot keep the bounds of Tracers/Limiter: ",
                      end = ", or set that to none.";
    if (ssp_coefficient(integrator) == 0)
      parameters.reject("Time/Integrator", start + "it is not SSP. Write auto or ssp_rk3" + end);
    if (parameters.is("Time/Step rule", "paper"))
      parameters.reject("Time/Step rule",
                        start + "it lets the wind's components cancel. Write auto" + end);
    if (const double most = automatic_courant_number(problem, integrator);
        !parameters.is("Time/Courant number", "auto") &&
        parameters.number("Time/Courant number") > most)
      parameters.reject("Time/Courant number", start +
                                                   "the step is too long. Write auto or at most " +
                                                   exact_text(most) + end);
  }

  void allow_for_formulas(Problem &problem, const std::function<void(const std::string &)> &report)
  {
    const double rate = problem.sources.formula_rate = fastest_rate_of_formulas(problem);
    if (rate > 1. / 3600)
      report("The sources' formulas act within " + duration_text(1 / rate) +
             " on the initial state, and the automatic step is at most half of that.");
  }
} // namespace rkdleg::internal
