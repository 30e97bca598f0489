#include "schemes/step_size.h"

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

    /// Both finite-volume schemes are stable up to this, for waves and for wind.
    constexpr double finite_volume_limit = 1.3;

    double limit_in(const Limits &limits, const Problem &problem)
    {
      // The limits fall more slowly than 1 / (K + 1)^2, so that is safe beyond the table.
      const unsigned int degree = problem.basis.degree;
      return problem.has_finite_volumes() ? finite_volume_limit
             : degree <= limits.size()    ? limits[degree - 1]
                                          : limits.back() * 36 / square(degree + 1);
    }

    template <typename... Functors>
    bool is_one_of(const NumericalFlux *flux)
    {
      return ((dynamic_cast<const FluxOf<Functors> *>(flux) != nullptr) || ...);
    }

    /// In still water. A user's flux gets the limit of LEG, which is the lower.
    double wave_limit(const Problem &problem)
    {
      const bool is_total = problem.basis.space == Space::P;
      if (is_one_of<Godunov, Hllc, Rusanov>(problem.flux.get()))
        return limit_in(is_total ? p_riemann : q_riemann, problem);
      return limit_in(!is_total                   ? q_pairs
                      : problem.all_vertex_states ? p_all_states
                                                  : p_pairs,
                      problem);
    }
  } // namespace

  std::string automatic_integrator(const Method method)
  {
    return method == Method::fv_linear  ? "ssp_rk2"
           : method == Method::fv_weno5 ? "rk4"
                                        : "rk4_fitted";
  }

  StepRule safe_step_rule(const Problem &problem)
  {
    // Waves, wind and rotation each take their share of the step. The last keeps f dt below 1 for
    // each relative step, which matters only on coarse meshes and in shallow water.
    const double limit = wave_limit(problem);
    return {false, std::max(limit / limit_in(wind_alone, problem), 1.),
            limit * 2 * std::abs(problem.planet.rotation_rate)};
  }

  double automatic_courant_number(const Problem &problem, const Integrator &integrator)
  {
    const double share = problem.step_rule.is_papers ? 0.7 : 0.95;
    return std::floor(share * wave_limit(problem) * integrator.relative_step * 1e4) / 1e4;
  }

  double end_of_step(const double time, const double longest, const double target)
  {
    // A step may be longer by a rounding error, rather than leave a sliver.
    return (time + longest) * (1 + 1e-14) >= target ? target : time + longest;
  }
} // namespace rkdleg::internal
