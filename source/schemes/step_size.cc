#include "schemes/step_size.h"

namespace rkdleg::internal
{
  std::string automatic_integrator(const unsigned int degree)
  {
    return degree == 1 ? "ssp_rk2" : degree == 2 ? "ssp_rk3" : "rk4";
  }

  double automatic_courant_number(const Problem &problem, const Integrator &integrator)
  {
    // The limits of the LEG flux with RK4 for degrees 1 to 4. Those of the other fluxes are higher.
    constexpr std::array all_states = {0.54, 0.338, 0.195, 0.145},
                         two_states = {0.54, 0.283, 0.195, 0.13};
    constexpr std::array tensor_product = {0.362, 0.183, 0.11, 0.07};
    const auto &limits = problem.basis.space == Space::Q ? tensor_product
                         : problem.all_vertex_states     ? all_states
                                                         : two_states;
    const unsigned int degree = problem.basis.degree;
    const double limit = degree <= 4 ? limits[degree - 1] : limits[3] * 25 / square(degree + 1);
    return std::floor(0.85 * limit * integrator.relative_step * 1e4) / 1e4;
  }

  double end_of_step(const double time, const double longest, const double target)
  {
    // A step may be longer by a rounding error, rather than leave a sliver.
    return (time + longest) * (1 + 1e-14) >= target ? target : time + longest;
  }
} // namespace rkdleg::internal
