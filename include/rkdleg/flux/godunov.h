#pragma once

#include <rkdleg/flux/numerical_flux.h>

namespace rkdleg
{
  /// The physical flux of the exact solution of the Riemann problem across the edge.
  class Godunov
  {
  public:
    /// Takes the gravity.
    explicit Godunov(const FluxContext &context) : gravity(context.gravity) {}

    /// The flux from the inner to the outer state, in the frame of their edge.
    template <typename Number>
    RKDLEG_INLINE Flux<Number> operator()(const State<Number> &inner, const State<Number> &outer,
                                          const Weighting<Number> & = {}) const
    {
      return physical_flux(state_on_edge(inner, outer), gravity);
    }

    /// The solution at x / t = 0, for shocks, fans, sonic points and a dry middle.
    template <typename Number>
    RKDLEG_INLINE State<Number> state_on_edge(const State<Number> &inner,
                                              const State<Number> &outer) const
    {
      const Number zero = 0.;
      const Number c_inner = wave_speed(inner.h, gravity), c_outer = wave_speed(outer.h, gravity);

      // Newton's method for the wave speed c between the waves. The function is convex and the
      // start, which assumes two fans, is not below its root, so c falls to the root.
      Number c = std::max(0.5 * (c_inner + c_outer) + 0.25 * (inner.u - outer.u), zero), u;
      Number active = 1.;
      for (unsigned int iteration = 0; iteration < max_iterations; ++iteration)
      {
        const Wave<Number> left(c, c_inner), right(c, c_outer);
        const Number residual = left.change + right.change + outer.u - inner.u;
        const Number step = std::min(residual / (left.slope + right.slope), c);
        // A lane that has converged is left alone, so that it does not depend on the others.
        const Number u_new = 0.5 * (inner.u + outer.u + right.change - left.change +
                                    (left.slope - right.slope) * step);
        u = iteration == 0 ? u_new : if_less(zero, active, u_new, u);
        c = if_less(zero, active, c - step, c);
        active = std::min(active, std::abs(step) - (internal::is_single<Number> ? 3e-4 : 1e-8) * c);
        if (!any_positive(active))
          break;
      }

      // Mirror the problem where the contact moves inwards: then the edge lies on its left.
      const Number sign = if_less(u, zero, Number(-1.), Number(1.));
      const Number c_side = if_less(u, zero, c_outer, c_inner);
      const Number u_side = if_less(u, zero, -outer.u, inner.u), u_middle = sign * u;

      const Number shock = u_side - c / c_side * std::sqrt(0.5 * (c * c + c_side * c_side));
      const Number head = if_less(c_side, c, shock, u_side - c_side);
      const Number tail = if_less(c_side, c, shock, u_side + 2. * c_side - 3. * c);
      const Number sonic = std::max((u_side + 2. * c_side) * (1. / 3), zero);
      const Number c_edge = if_less(zero, head, c_side, if_less(zero, tail, sonic, c));
      const Number u_edge = if_less(zero, head, u_side, if_less(zero, tail, sonic, u_middle));
      return {c_edge * c_edge * (1 / gravity), sign * u_edge, if_less(u, zero, outer.v, inner.v)};
    }

  private:
    /// The fall in velocity across the fan or shock that leads from the wave speed `c_side` to
    /// `c`, and its derivative by c.
    template <typename Number>
    struct Wave
    {
      RKDLEG_INLINE Wave(const Number &c, const Number &c_side)
      {
        const Number ratio = std::max(c / c_side, Number(1.)), rise = ratio * ratio - 1.;
        const Number inverse = 1. / ratio, root = std::sqrt(0.5 + 0.5 * inverse * inverse);
        change = if_less(c_side, c, c_side * rise * root, 2. * (c - c_side));
        slope = 2. * ratio * root - 0.5 * rise * inverse * inverse * inverse / root;
      }

      Number change, slope;
    };

    static constexpr unsigned int max_iterations = 50;
    double gravity;
  };
} // namespace rkdleg
