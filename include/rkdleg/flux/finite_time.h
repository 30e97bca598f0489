// The paper's approximate evolution operator for a finite time, by quadrature. The solver uses its
// limit for a time of zero, which evolution_operator.h has in closed form.
#pragma once

#include <rkdleg/physics/state.h>

#include <functional>
#include <vector>

namespace rkdleg
{
  /// The flow around a point, in an orthonormal frame of the tangent plane there.
  struct Neighbourhood
  {
    /// The Jacobian of the weighting chart, as weighting_of() takes it. Its scale does not matter.
    std::array<std::array<double, 2>, 2> chart = {{{1, 0}, {0, 1}}};

    /// The edges that leave the point, anticlockwise. Sector k lies between ray k and the next.
    std::vector<Direction<double>> rays;

    /// A sector's state at (x, y) from the point, in m. It must be smooth within the sector.
    std::function<State<double>(unsigned int sector, double x, double y)> state;

    /// Likewise the acceleration by the bottom, the Coriolis force and the metric, in m/s^2. It may
    /// be empty.
    std::function<std::array<double, 2>(unsigned int sector, double x, double y)> acceleration;
  };

  /// The state at the point after `tau` seconds, with the equations linearised about the mean of
  /// the sectors' states at the point. Throws std::invalid_argument if there is no ray, the chart
  /// is singular, tau is negative, or the mean depth is not positive.
  State<double> evolve_for(double tau, const Neighbourhood &around, double gravity);
} // namespace rkdleg
