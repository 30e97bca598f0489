// The local evolution (LEG) operator in closed form, for doubles and SIMD batches.
// doc/method.md derives the formulas and names their symbols.
#pragma once

#include <rkdleg/flux/quotients.h>
#include <rkdleg/flux/weighting.h>

namespace rkdleg
{
  /// The three or four cells around a vertex, in the principal axes of its weighting chart.
  template <typename Number>
  struct Vertex
  {
    unsigned int n_sectors;

    /// As Weighting::ratio.
    Number ratio;

    /// The edges that leave the vertex, anticlockwise and at most half a turn apart.
    std::array<Direction<Number>, 4> rays;

    /// State k fills the sector from ray k to the next.
    std::array<State<Number>, 4> states;
  };

  namespace internal
  {
    /// The entries of P, at an angle or between two, without the terms in m.
    template <typename Number>
    struct ArcIntegrals
    {
      Number theta, c, s, cc, cs;
    };

    /// P(phi) at the direction (C, S). 1 / (1 + r) is given as it serves every crossing.
    template <typename Number>
    RKDLEG_INLINE ArcIntegrals<Number> integrals_at(const Number &phi, const Number &C,
                                                    const Number &S, const Number &r,
                                                    const Number &over_one_plus_r)
    {
      const Number e2 = 1. - r * r, SS = S * S;
      const Number w = -S * C * over_one_plus_r / (C * C + r * SS);
      const Number d = w * small_atan_quotient(square(e2 * w));
      // log1p(-x) = -2 atanh(x / (2 - x))
      const Number x = C / r, y = SS / (2. - e2 * SS);
      return {phi + e2 * d, r * S * atanh_quotient(e2 * SS), -x * atan_quotient(e2 * x * x),
              r * (phi * over_one_plus_r - r * d), r * y * atanh_quotient(square(e2 * y))};
    }

    /// P times a jump, in units in which g = c = 1. `swirl` stands for the terms in m, which are
    /// m (S u - C v) times (1, C, S).
    template <typename Number>
    RKDLEG_INLINE State<Number> apply(const ArcIntegrals<Number> &I, const State<Number> &swirl,
                                      const State<Number> &jump)
    {
      return {I.theta * jump.h - I.c * jump.u - I.s * jump.v - swirl.h,
              swirl.u - I.c * jump.h + I.cc * jump.u + I.cs * jump.v,
              swirl.v - I.s * jump.h + I.cs * jump.u + (I.theta - I.cc) * jump.v};
    }

    /// The mean state at an edge, and the arc of directions that take the outer state: those
    /// whose cosine with the normal exceeds the Froude number. In supercritical flow the arc is
    /// empty or whole.
    template <typename Number>
    struct EdgeArc
    {
      RKDLEG_INLINE EdgeArc(const State<Number> &inner, const State<Number> &outer,
                            const double gravity)
      {
        const Number c = wave_speed(0.5 * (inner.h + outer.h), gravity), over_c = 1. / c;
        cosine = std::min(std::max(0.5 * (inner.u + outer.u) * over_c, Number(-1.)), Number(1.));
        sine = std::sqrt((1. - cosine) * (1. + cosine));
        half_angle = pi / 2 - angle_within_quarter_turn(sine, cosine);
        jump = {(outer.h - inner.h) * gravity * over_c, outer.u - inner.u, outer.v - inner.v};
        depth_unit = c * (1 / gravity);
      }

      Number half_angle, cosine, sine;

      /// Outer less inner state, with the depth in units of c / g.
      State<Number> jump;
      Number depth_unit;
    };

    /// The state in the sector that holds the direction (x, y).
    template <typename Number>
    State<Number> state_towards(const Vertex<Number> &vertex, const Number &x, const Number &y)
    {
      State<Number> found = vertex.states[0];
      Number best = -std::numeric_limits<double>::max();
      for (unsigned int k = 0; k < vertex.n_sectors; ++k)
      {
        const Direction<Number> &from = vertex.rays[k],
                                &to = vertex.rays[(k + 1) % vertex.n_sectors];
        const Number margin = std::min(from.x * y - from.y * x, x * to.y - y * to.x);
        const State<Number> &state = vertex.states[k];
        found = {if_less(best, margin, state.h, found.h), if_less(best, margin, state.u, found.u),
                 if_less(best, margin, state.v, found.v)};
        best = std::max(best, margin);
      }
      return found;
    }
  } // namespace internal

  /// The operator between two states, in the frame of their edge.
  ///
  /// The result is the inner state plus [P(phi1) - P(phi0)] times the jump. The addition theorems
  /// make each difference one atan or atanh, and the root W halves all their arguments.
  template <typename Number>
  RKDLEG_INLINE State<Number> evolve_edge(const State<Number> &inner, const State<Number> &outer,
                                          const Weighting<Number> &weighting, const double gravity)
  {
    using namespace internal;
    const EdgeArc<Number> arc(inner, outer, gravity);
    const Number &r = weighting.ratio, rr = r * r, e2 = 1. - rr, over_r = 1. / r;

    // The ends of the arc in the principal axes, where the normal is (axis.x, -axis.y).
    const auto &[ax, ay] = weighting.axis;
    const Number C0 = arc.cosine * ax - arc.sine * ay, S0 = -arc.cosine * ay - arc.sine * ax;
    const Number C1 = arc.cosine * ax + arc.sine * ay, S1 = arc.sine * ax - arc.cosine * ay;
    const Number SS0 = S0 * S0, SS1 = S1 * S1, D0 = 1. - e2 * SS0, D1 = 1. - e2 * SS1;
    const Number W = std::sqrt(D0 * D1);

    // theta - phi is the argument of a + i (r - 1) b.
    const Number shrink = 1. - r, a0 = 1. - shrink * SS0, a1 = 1. - shrink * SS1;
    const Number b0 = S0 * C0, b1 = S1 * C1;
    const Number w = (b0 * a1 - b1 * a0) / ((1. + r) * (W + a0 * a1 + shrink * shrink * b0 * b1));
    const Number d = w * small_atan_quotient(square(e2 * w));

    const Number x = (S1 - S0) / (1. + W - e2 * S0 * S1);
    const Number y = (C0 - C1) / (rr + W + e2 * C0 * C1);
    const Number z = (SS1 - SS0) / (D0 + D1 + 2. * W);
    // All are half of the differences, as is `m` below.
    const ArcIntegrals<Number> I = {arc.half_angle + e2 * d, r * x * atanh_quotient(e2 * x * x),
                                    r * y * atan_quotient(e2 * rr * y * y),
                                    r * (arc.half_angle / (1. + r) - r * d),
                                    r * z * small_atanh_quotient(square(e2 * z))};

    const State<Number> jump = to_frame(weighting.axis, arc.jump);
    const Number m = 0.5 * r / (D0 * D1);
    const Number m0 = m * D1 * (S0 * jump.u - C0 * jump.v),
                 m1 = m * D0 * (S1 * jump.u - C1 * jump.v);
    const State<Number> sum = apply(I, {m1 - m0, m1 * C1 - m0 * C0, m1 * S1 - m0 * S0}, jump);

    const Number scale = (1. + r) * (1 / pi);
    const State<Number> change =
        from_frame(weighting.axis, {sum.h * (1 / pi), sum.u * scale * over_r, sum.v * scale});
    return {inner.h + change.h * arc.depth_unit, inner.u + change.u, inner.v + change.v};
  }

  /// The same with r = 1, where only the angle of the arc needs more than arithmetic.
  template <typename Number>
  RKDLEG_INLINE State<Number> evolve_edge_isotropically(const State<Number> &inner,
                                                        const State<Number> &outer,
                                                        const double gravity)
  {
    const internal::EdgeArc<Number> arc(inner, outer, gravity);
    const Number share = arc.half_angle * (1 / pi), coupling = arc.sine * (2 / pi);
    const Number skew = 1.5 * coupling * arc.cosine;
    return {inner.h + (share * arc.jump.h - coupling * arc.jump.u) * arc.depth_unit,
            inner.u + (share + skew) * arc.jump.u - coupling * arc.jump.h,
            inner.v + (share - skew) * arc.jump.v};
  }

  /// The operator at a vertex: the state at phi = pi, plus P(phi) times the jump at each crossing
  /// of the circle with a ray. With `isotropic`, r is taken as 1.
  template <bool isotropic = false, typename Number>
  State<Number> evolve_vertex(const Vertex<Number> &vertex, const double gravity)
  {
    using namespace internal;
    const unsigned int n = vertex.n_sectors;
    State<Number> total = vertex.states[0];
    for (unsigned int k = 1; k < n; ++k)
    {
      const State<Number> &state = vertex.states[k];
      total = {total.h + state.h, total.u + state.u, total.v + state.v};
    }
    const double share = 1. / n;
    const Number c = wave_speed(share * total.h, gravity), over_c = 1. / c;
    const Number u = total.u * (share * over_c), v = total.v * (share * over_c);
    const Number zero = 0., r = isotropic ? Number(1.) : vertex.ratio;
    const Number over_one_plus_r = 1. / (1. + r);

    // Positive where the flow is supercritical. A circle through the vertex itself is widened a
    // little, or rounding would decide the order of the crossings that meet there.
    const Number margin = 1e-13, gap = u * u + v * v - 1.;
    const Number excess = if_less(std::abs(gap), margin, -margin, gap);
    const bool any_outside = any_positive(excess);

    State<Number> sum = {zero, zero, zero}, at_pi = vertex.states[0];
    Number last = -4.;
    if (any_outside)
      at_pi = state_towards(vertex, -u, -v);

    const auto cross = [&](const Direction<Number> &ray, const Number &distance,
                           const Number &crosses, const State<Number> &left,
                           const State<Number> &entered)
    {
      const Number C = u + distance * ray.x, S = v + distance * ray.y, phi = angle_of(C, S);
      const State<Number> jump = {(left.h - entered.h) * gravity * over_c, left.u - entered.u,
                                  left.v - entered.v};
      Number m = S * jump.u - C * jump.v;
      ArcIntegrals<Number> I = {phi, S, -C, 0.5 * (phi + S * C), 0.5 * S * S};
      if constexpr (!isotropic)
      {
        I = integrals_at(phi, C, S, r, over_one_plus_r);
        m *= r / (C * C + square(r * S));
      }
      const State<Number> term = apply(I, {m, m * C, m * S}, jump);
      sum = {sum.h + if_less(zero, crosses, term.h, zero),
             sum.u + if_less(zero, crosses, term.u, zero),
             sum.v + if_less(zero, crosses, term.v, zero)};

      const Number rank = if_less(zero, crosses, phi, last);
      at_pi = {if_less(last, rank, entered.h, at_pi.h), if_less(last, rank, entered.u, at_pi.u),
               if_less(last, rank, entered.v, at_pi.v)};
      last = std::max(last, rank);
    };

    for (unsigned int k = 0; k < n; ++k)
    {
      const Direction<Number> &ray = vertex.rays[k];
      const State<Number> &before = vertex.states[k == 0 ? n - 1 : k - 1],
                          &after = vertex.states[k];
      const Number middle = -(u * ray.x + v * ray.y), discriminant = middle * middle - excess;
      const Number half_chord = std::sqrt(std::max(discriminant, zero));
      const Number twice = std::min(excess, std::min(middle, discriminant));
      cross(ray, middle + half_chord, if_less(zero, excess, twice, Number(1.)), before, after);
      if (any_outside)
        cross(ray, middle - half_chord, twice, after, before);
    }

    const Number scale = (1. + r) * (0.5 / pi);
    return {at_pi.h + sum.h * c * (0.5 / (pi * gravity)), at_pi.u + sum.u * scale / r,
            at_pi.v + sum.v * scale};
  }
} // namespace rkdleg
