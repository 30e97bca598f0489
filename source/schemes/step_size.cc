#include "schemes/step_size.h"
#include "time/ssp.h"

#include <rkdleg/flux/godunov.h>
#include <rkdleg/flux/hllc.h>
#include <rkdleg/flux/rusanov.h>

namespace rkdleg::internal
{
  namespace
  {
    /// The largest stable Courant numbers of RK4 for degrees 1 to 5, from tools/fit_integrator.py.
    using Limits = std::array<double, 5>;
    constexpr Limits p_all_states = {0.541, 0.324, 0.196, 0.140, 0.101},
                     p_pairs = {0.519, 0.281, 0.184, 0.128, 0.095},
                     p_riemann = {0.613, 0.342, 0.219, 0.150, 0.109},
                     q_pairs = {0.365, 0.183, 0.111, 0.075, 0.054},
                     q_riemann = {0.449, 0.230, 0.141, 0.094, 0.068},
                     wind_alone = {0.394, 0.200, 0.128, 0.091, 0.068};

    /// In the nodal space: the lower of the limits of RK4 and, over its relative step, rk4_fitted.
    constexpr Limits nodal_pairs = {1.086, 0.378, 0.195, 0.119, 0.080},
                     nodal_riemann = {0.982, 0.381, 0.222, 0.147, 0.099},
                     nodal_wind_alone = {0.853, 0.333, 0.197, 0.137, 0.103};

    /// Both finite-volume schemes are stable up to this, for waves and for wind.
    constexpr double finite_volume_limit = 1.3;

    double limit_in(const Limits &limits, const Problem &problem)
    {
      // The limits fall more slowly than 1 / (K + 1)^2, so that is safe beyond the table. The
      // nodal ones fall more slowly than 1 / (K (K + 1)).
      const unsigned int degree = problem.basis.degree;
      return problem.has_finite_volumes() ? finite_volume_limit
             : degree <= limits.size()    ? limits[degree - 1]
             : problem.is_nodal()         ? limits.back() * 30 / (degree * (degree + 1))
                                          : limits.back() * 36 / square(degree + 1);
    }

    template <typename... Functors>
    bool is_one_of(const NumericalFlux *flux)
    {
      return ((dynamic_cast<const FluxOf<Functors> *>(flux) != nullptr) || ...);
    }

    double wind_limit(const Problem &problem)
    {
      return limit_in(problem.is_nodal() ? nodal_wind_alone : wind_alone, problem);
    }

    /// In still water. A user's flux gets the limit of LEG, which is the lower. Under a prescribed
    /// wind there are no waves, and the Courant number is the wind's own.
    double wave_limit(const Problem &problem)
    {
      if (problem.flow_case->prescribes_wind())
        return wind_limit(problem);
      const bool is_total = problem.basis.space == Space::P;
      const bool is_riemann = is_one_of<Godunov, Hllc, Rusanov>(problem.flux.get());
      if (problem.is_nodal())
        return limit_in(is_riemann ? nodal_riemann : nodal_pairs, problem);
      if (is_riemann)
        return limit_in(is_total ? p_riemann : q_riemann, problem);
      return limit_in(!is_total                   ? q_pairs
                      : problem.all_vertex_states ? p_all_states
                                                  : p_pairs,
                      problem);
    }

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

  std::string automatic_integrator(const Method method, const bool needs_ssp)
  {
    return needs_ssp                     ? "ssp_rk3"
           : method == Method::fv_linear ? "ssp_rk2"
           : method == Method::fv_weno5  ? "rk4"
                                         : "rk4_fitted";
  }

  StepRule safe_step_rule(const Problem &problem)
  {
    const double limit = wave_limit(problem);
    if (problem.flow_case->prescribes_wind())
      return {false, 1, 0, 0};

    // Waves, wind and rotation each take their share of the step. The last keeps f dt below 1 for
    // each relative step, which matters only on coarse meshes and in shallow water.
    return {false, std::max(limit / wind_limit(problem), 1.),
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
                       std::max(wave_limit(problem) * integrator.relative_step /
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
    const double stable = share * wave_limit(problem) * integrator.relative_step;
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
