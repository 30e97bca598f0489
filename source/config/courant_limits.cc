#include "config/courant_limits.h"
#include "time/long_rk4.h"

#include <rkdleg/flux/godunov.h>
#include <rkdleg/flux/hllc.h>
#include <rkdleg/flux/rusanov.h>

namespace rkdleg::internal
{
  namespace
  {
    /// For degrees 1 to 5.
    using Limits = std::array<double, 5>;

    /// For one space. A user's flux gets the limits of LEG with pairs.
    struct SpaceLimits
    {
      Limits leg_all_states, leg_pairs, upwind, rusanov, wind;
    };

    /// For P, Q and nodal. The space gauss has the spectrum of Q.
    using Table = std::array<SpaceLimits, 3>;

    /// Of RK4, from tools/fit_integrator.py. They are lowered where rk4_fitted needs it.
    constexpr Table usual_limits = []
    {
      constexpr Limits p_all_states = {0.541, 0.324, 0.196, 0.140, 0.101},
                       p_pairs = {0.519, 0.281, 0.184, 0.128, 0.095},
                       p_riemann = {0.613, 0.342, 0.219, 0.150, 0.109},
                       q_pairs = {0.365, 0.183, 0.111, 0.075, 0.054},
                       q_riemann = {0.449, 0.230, 0.141, 0.094, 0.068},
                       wind = {0.394, 0.200, 0.128, 0.091, 0.068},
                       nodal_pairs = {1.086, 0.378, 0.195, 0.119, 0.080},
                       nodal_riemann = {0.982, 0.381, 0.222, 0.147, 0.099},
                       nodal_wind = {0.853, 0.333, 0.197, 0.137, 0.103};
      return Table{{{p_all_states, p_pairs, p_riemann, p_riemann, wind},
                    {q_pairs, q_pairs, q_riemann, q_riemann, wind},
                    {nodal_pairs, nodal_pairs, nodal_riemann, nodal_riemann, nodal_wind}}};
    }();

    /// Of rk4_long, from tools/fit_long_integrator.py.
    constexpr Table long_limits = []
    {
      constexpr Limits p_leg = {5.016, 2.736, 1.752, 1.236, 0.927},
                       p_upwind = {5.272, 2.767, 1.773, 1.272, 0.947},
                       p_rusanov = {5.070, 2.767, 1.773, 1.258, 0.940},
                       q_leg = {3.585, 1.880, 1.193, 0.841, 0.633},
                       q_upwind = {3.781, 1.861, 1.191, 0.857, 0.659},
                       q_rusanov = {3.670, 1.890, 1.186, 0.831, 0.611},
                       wind = {3.252, 1.621, 1.039, 0.747, 0.560},
                       nodal_leg = {8.589, 3.069, 1.734, 1.176, 0.877},
                       nodal_upwind = {8.113, 3.030, 1.773, 1.235, 0.935},
                       nodal_rusanov = {8.117, 2.978, 1.729, 1.207, 0.841},
                       nodal_wind = {6.995, 2.636, 1.541, 1.066, 0.805};
      return Table{{{p_leg, p_leg, p_upwind, p_rusanov, wind},
                    {q_leg, q_leg, q_upwind, q_rusanov, wind},
                    {nodal_leg, nodal_leg, nodal_upwind, nodal_rusanov, nodal_wind}}};
    }();

    /// Both finite-volume schemes are stable up to this, for waves and for wind.
    constexpr double finite_volume_limit = 1.3;

    double limit_in(const Limits SpaceLimits::*const row, const Problem &problem,
                    const Integrator &integrator)
    {
      if (problem.has_finite_volumes())
        return finite_volume_limit;
      const bool is_long = dynamic_cast<const LongRk4 *>(&integrator) != nullptr;
      const Limits &limits =
          (is_long ? long_limits : usual_limits)[static_cast<int>(problem.basis.space)].*row;

      // The limits fall more slowly than 1 / (K + 1)^2, so that is safe beyond the table. The
      // nodal ones fall more slowly than 1 / (K (K + 1)).
      const unsigned int degree = problem.basis.degree;
      const double limit = degree <= limits.size() ? limits[degree - 1]
                           : problem.is_nodal()    ? limits.back() * 30 / (degree * (degree + 1))
                                                   : limits.back() * 36 / square(degree + 1);
      return is_long ? limit / integrator.relative_step : limit;
    }

    template <typename... Functors>
    bool has_flux(const Problem &problem)
    {
      return ((dynamic_cast<const FluxOf<Functors> *>(problem.flux.get()) != nullptr) || ...);
    }
  } // namespace

  double wind_limit(const Problem &problem, const Integrator &integrator)
  {
    return limit_in(&SpaceLimits::wind, problem, integrator);
  }

  double wave_limit(const Problem &problem, const Integrator &integrator)
  {
    return limit_in(problem.flow_case->prescribes_wind() ? &SpaceLimits::wind
                    : has_flux<Godunov, Hllc>(problem)   ? &SpaceLimits::upwind
                    : has_flux<Rusanov>(problem)         ? &SpaceLimits::rusanov
                    : problem.all_vertex_states          ? &SpaceLimits::leg_all_states
                                                         : &SpaceLimits::leg_pairs,
                    problem, integrator);
  }
} // namespace rkdleg::internal
