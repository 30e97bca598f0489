#include "config/step_size.h"
#include "config/courant_limits.h"
#include "time/ssp.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Up to this, no wave crosses more than the narrowest subcell in a forward Euler step.
    double positivity_limit(const unsigned int degree, const Integrator &integrator)
    {
      return ssp_coefficient(integrator) / (degree * (degree + 1));
    }

    /// The same for the wind and a tracer's bounds. In P and Q it is the end weight of the smallest
    /// Gauss-Lobatto rule that integrates the degree, less a margin for the cell's fastest point.
    double bounds_limit(const Problem &problem, const Integrator &integrator)
    {
      const unsigned int degree = problem.basis.degree;
      return 0.9 * positivity_limit(problem.is_nodal() ? degree : degree / 2 + 1, integrator);
    }

    /// The fastest viscous decay, over the viscosity and the squared cells in a metre along x and
    /// y. The factors are a tenth above those at which runs with the viscosity alone turn unstable.
    /// That of the limiter is for its shallow cells.
    double viscous_decay(const Problem &problem)
    {
      const Basis &basis = problem.basis;
      const double factor = basis.space == Space::P   ? 0.95 + 0.95 / basis.degree
                            : basis.space == Space::Q ? 1.7 + 0.85 / basis.degree
                                                      : 1.3 + 0.55 / basis.degree;
      return (problem.has_limiter ? 2.4 : factor) * square(viscous_penalty(basis));
    }

    double rounded_down(const double courant_number)
    {
      return std::floor(courant_number * 1e4) / 1e4;
    }
  } // namespace

  std::string automatic_integrator(const Problem &problem, const bool needs_ssp)
  {
    if (needs_ssp)
      return problem.is_single() ? "ssp_rk3_long" : "ssp_rk3";
    if (problem.has_finite_volumes())
      return problem.method == Method::fv_linear ? "ssp_rk2" : "rk4";

    // P and Q in double precision keep the numbers of the first release.
    if (!problem.is_single() && !problem.is_collocated())
      return "rk4_fitted";
    const auto reach_of_a_stage = [&](const std::string &name)
    {
      const auto integrator = integrators().create(name, {});
      return wave_limit(problem, *integrator) * integrator->relative_step /
             static_cast<double>(integrator->stages.size());
    };
    return reach_of_a_stage("rk4_long") > reach_of_a_stage("rk4_fitted") ? "rk4_long"
                                                                         : "rk4_fitted";
  }

  StepRule safe_step_rule(const Problem &problem, const Integrator &integrator)
  {
    const double limit = wave_limit(problem, integrator);
    if (problem.flow_case->prescribes_wind())
      return {false, 1, 0, 0};

    // Waves, wind and rotation each take their share of the step. The last keeps f dt below 1 for
    // each relative step, which matters only on coarse meshes and in shallow water.
    return {false, std::max(limit / wind_limit(problem, integrator), 1.),
            limit * 2 * std::abs(problem.planet.rotation_rate)};
  }

  double viscous_penalty(const Basis &basis)
  {
    return (basis.degree + 1.) * (basis.degree + (basis.space == Space::nodal ? 0 : 1));
  }

  void allow_for_processes(Problem &problem, const Integrator &integrator)
  {
    StepRule &rule = problem.step_rule;
    const double courant_number = automatic_courant_number(problem, integrator);

    // A step is at most half of a time scale, so that the decay is accurate too. Manning's grows
    // without bound in a film, and with the limiter it is capped instead.
    rule.damping = 2 * courant_number * problem.sources.damping_rate();
    if (!problem.has_limiter)
      rule.friction = 4 * courant_number * problem.planet.gravity * square(problem.sources.manning);

    // The viscosity takes its share of the stability region, and with the limiter that of
    // positivity.
    if (const Viscosity &viscosity = problem.viscosity; viscosity.acts())
      rule.viscosity = std::max(viscosity.wind, viscosity.surface) * viscous_decay(problem) *
                       std::max(wave_limit(problem, integrator) * integrator.relative_step /
                                    real_stability_limit(integrator),
                                problem.has_limiter ? courant_number / 1.6 : 0);

    // A prescribed wind may be calm now and blow later.
    if (problem.flow_case->prescribes_wind())
      rule.least = courant_number * 50 / problem.flow_case->usual_duration();

    if (problem.tracers.has_limiter)
      rule.wind_weight =
          std::max(rule.wind_weight, courant_number / bounds_limit(problem, integrator));
  }

  double automatic_courant_number(const Problem &problem, const Integrator &integrator)
  {
    const double share = problem.step_rule.is_papers ? 0.7 : 0.95;
    const double stable = share * wave_limit(problem, integrator) * integrator.relative_step;
    return rounded_down(
        problem.has_limiter
            ? std::min(stable, 1.25 * positivity_limit(problem.basis.degree, integrator))
            : stable);
  }

  double largest_limited_courant_number(const unsigned int degree, const Integrator &integrator)
  {
    return rounded_down(1.5 * positivity_limit(degree, integrator));
  }

  double end_of_step(const double time, const double longest, const double target)
  {
    // A step may be longer by a rounding error, rather than leave a sliver.
    return (time + longest) * (1 + 1e-14) >= target ? target : time + longest;
  }
} // namespace rkdleg::internal
