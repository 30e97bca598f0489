// From a cell's speeds to its Courant number.
#pragma once

#include "physics/equations.h"
#include "state/problem.h"

namespace rkdleg::internal
{
  template <typename Number>
  struct CellScales
  {
    /// The Courant number of a step of one second, for a wind in m/s and a depth in m.
    RKDLEG_INLINE Number courant_rate(const Problem &problem, const ChartVector<Number> &wind,
                                      const Number &depth) const
    {
      const Number c = over_length * wave_speed(depth, problem.planet.gravity);
      const StepRule &rule = problem.step_rule;
      return rule.rate(wind.x * over_length, wind.y * over_length, c * gradient_x, c * gradient_y) +
             rule.rate_of_terms(over_length * gradient_x, over_length * gradient_y);
    }

    /// 1 / (R width).
    Number over_length;

    /// The lengths of the gradients of x and y: at the centre, or with subcells the greatest at any
    /// node.
    Number gradient_x, gradient_y;
  };

  inline CellScales<double> scales_of(const Problem &problem, const CellAddress &address)
  {
    // The least and the greatest size of X and of Y.
    std::array<double, 2> X = {HUGE_VAL, 0}, Y = X;
    const auto widen = [](std::array<double, 2> &range, const double angle) {
      range = {std::min(range[0], std::abs(angle)), std::max(range[1], std::abs(angle))};
    };
    for (const double node : problem.space.basis.nodes)
    {
      const double point = problem.space.has_subcells() ? node : 0.5;
      widen(X, address.x(point));
      widen(Y, address.y(point));
    }
    for (std::array<double, 2> *const range : {&X, &Y})
      *range = {std::tan(range->front()), std::tan(range->back())};

    // The gradient of x has the length sqrt(1 + Y^2 / (1 + X^2)).
    return {1 / (problem.planet.radius * address.width()),
            std::sqrt(1 + square(Y[1]) / (1 + square(X[0]))),
            std::sqrt(1 + square(X[1]) / (1 + square(Y[0])))};
  }
} // namespace rkdleg::internal
