#include "simulation/process_choice.h"
#include "base/text.h"
#include "flux/upwind.h"
#include "io/output_parameters.h"
#include "schemes/step_size.h"
#include "solution/node_positions.h"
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

  void check_formulas(const Problem &problem, const unsigned int cells_per_edge)
  {
    const Sources &sources = problem.sources;
    if (!problem.has_sources() && problem.tracers.size() == 0)
      return;
    const auto check_at = [&](const Position &position)
    {
      const Flow flow = problem.flow_case->flow(position, 0);
      const double bottom = problem.flow_case->bottom(position),
                   depth = std::max(flow.surface - bottom, 0.);
      const bool is_wet = depth > problem.dry_depth;
      std::vector<double> state = {depth, bottom, is_wet ? flow.eastward_wind : 0,
                                   is_wet ? flow.northward_wind : 0};
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
        state.push_back((is_wet ? 1 : 0) * problem.tracers.value(k, position, 0));

      const auto check = [&](const std::optional<SphereFormula> &formula)
      {
        if (formula)
          formula->finite_value(position, 0, state);
      };
      check(sources.depth);
      check(sources.equilibrium);
      if (!is_wet)
        return;
      check(sources.eastward_wind);
      check(sources.northward_wind);
      for (const Tracer &tracer : problem.tracers.all)
        check(tracer.source);
    };
    each_node_position(cells_per_edge, problem.basis.nodes, check_at);
  }
} // namespace rkdleg::internal
