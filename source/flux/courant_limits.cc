#include "flux/courant_limits.h"
#include "flux/upwind.h"

#include <rkdleg/flux/godunov.h>
#include <rkdleg/flux/hllc.h>
#include <rkdleg/flux/rusanov.h>

#include <map>
#include <typeindex>

namespace rkdleg::internal
{
  namespace
  {
    constexpr CourantLimits leg_limits = {{{0.519, 0.281, 0.184, 0.128, 0.095},
                                           {0.365, 0.183, 0.111, 0.075, 0.054},
                                           {1.086, 0.378, 0.195, 0.119, 0.080}},
                                          {{5.016, 2.736, 1.752, 1.236, 0.927},
                                           {3.585, 1.880, 1.193, 0.841, 0.633},
                                           {8.589, 3.069, 1.734, 1.176, 0.877}}};

    constexpr CourantLimits leg_limits_with_all_states = {
        {{0.541, 0.324, 0.196, 0.140, 0.101}, leg_limits.rk4.Q, leg_limits.rk4.nodal},
        leg_limits.rk4_long};

    /// Of a flux that is upwind for each wave.
    constexpr CourantLimits riemann_limits = {{{0.613, 0.342, 0.219, 0.150, 0.109},
                                               {0.449, 0.230, 0.141, 0.094, 0.068},
                                               {0.982, 0.381, 0.222, 0.147, 0.099}},
                                              {{5.272, 2.767, 1.773, 1.272, 0.947},
                                               {3.781, 1.861, 1.191, 0.857, 0.659},
                                               {8.113, 3.030, 1.773, 1.235, 0.935}}};

    constexpr CourantLimits rusanov_limits = {riemann_limits.rk4,
                                              {{5.070, 2.767, 1.773, 1.258, 0.940},
                                               {3.670, 1.890, 1.186, 0.831, 0.611},
                                               {8.117, 2.978, 1.729, 1.207, 0.841}}};

    constexpr CourantLimits advection_limits = {{{0.394, 0.200, 0.128, 0.091, 0.068},
                                                 {0.394, 0.200, 0.128, 0.091, 0.068},
                                                 {0.853, 0.333, 0.197, 0.137, 0.103}},
                                                {{3.252, 1.621, 1.039, 0.747, 0.560},
                                                 {3.252, 1.621, 1.039, 0.747, 0.560},
                                                 {6.995, 2.636, 1.541, 1.066, 0.805}}};
  } // namespace

  const CourantLimits &limits_for_waves(const NumericalFlux &flux, const bool all_vertex_states)
  {
    // By type, since a program may register a built-in flux under a name of its own.
    static const std::map<std::type_index, const CourantLimits *> of_flux = {
        {typeid(FluxOf<Godunov>), &riemann_limits},
        {typeid(FluxOf<Hllc>), &riemann_limits},
        {typeid(FluxOf<Rusanov>), &rusanov_limits},
        {typeid(FluxOf<Upwind>), &advection_limits}};
    if (const auto found = of_flux.find(typeid(flux)); found != of_flux.end())
      return *found->second;
    return all_vertex_states ? leg_limits_with_all_states : leg_limits;
  }

  bool heeds_weighting(const NumericalFlux &flux)
  {
    return &limits_for_waves(flux, false) == &leg_limits;
  }

  const CourantLimits &limits_for_wind()
  {
    return advection_limits;
  }
} // namespace rkdleg::internal
