// The local evolution (LEG) operator in closed form, for doubles and SIMD batches.
// doc/method/evolution_operator.md derives the formulas and names their symbols.
#pragma once

#include <rkdleg/flux/quotients.h>
#include <rkdleg/flux/weighting.h>

namespace rkdleg
{
  /// The three or four cells around a vertex, in the principal axes of its weighting chart.
  template <typename Number>
  struct Vertex
  {
    unsigned int n_sectors; ///< 3 or 4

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

    /// P(phi) at the direction (C, S). The reciprocals are given as they serve every crossing.
    template <typename Number>
    RKDLEG_INLINE ArcIntegrals<Number>
    integrals_at(const Number &phi, const Number &C, const Number &S, const Number &r,
                 const Number &over_r, const Number &over_one_plus_r)
    {
      const Number e2 = 1. - r * r, SS = S * S;
      const Number w = -S * C * over_one_plus_r / (C * C + r * SS);
      const Number d = w * small_atan_quotient(square(e2 * w));
      // log1p(-x) = -2 atanh(x / (2 - x))
      const Number x = C * over_r, y = SS / (2. - e2 * SS);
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
      EdgeArc() = default;

      RKDLEG_INLINE EdgeArc(const State<Number> &inner, const State<Number> &outer,
                            const double gravity)
      {
        const Number c = wave_speed(0.5 * (inner.h + outer.h), gravity), over_c = 1. / c;
        cosine = std::min(std::max(0.5 * (inner.u + outer.u) * over_c, Number(-1.)), Number(1.));
        sine = std::sqrt((1. - cosine) * (1. + cosine));

        jump = {(outer.h - inner.h) * gravity * over_c, outer.u - inner.u, outer.v - inner.v};
        depth_unit = c * (1 / gravity);
      }

      RKDLEG_INLINE Number half_angle() const
      {
        return pi / 2 - angle_within_quarter_turn(sine, cosine);
      }

      /// Of half the arc.
      Number cosine, sine;

      /// Outer less inner state, with the depth in units of c / g.
      State<Number> jump;
      Number depth_unit;
    };

    /// The ends of an edge's arc in the principal axes, and the arguments that give the integrals
    /// between them. The addition theorems make each difference of P one atan or atanh, and the
    /// root W halves all their arguments.
    template <typename Number>
    struct ArcEnds
    {
      ArcEnds() = default;

      RKDLEG_INLINE ArcEnds(const EdgeArc<Number> &arc, const Weighting<Number> &weighting)
      {
        const Number &r = weighting.ratio, rr = r * r, e2 = 1. - rr;
        const auto &[ax, ay] = weighting.axis; // the normal is (ax, -ay)
        C0 = arc.cosine * ax - arc.sine * ay;
        C1 = arc.cosine * ax + arc.sine * ay;
        S0 = -arc.cosine * ay - arc.sine * ax;
        S1 = arc.sine * ax - arc.cosine * ay;
        const Number SS0 = S0 * S0, SS1 = S1 * S1, D0 = 1. - e2 * SS0, D1 = 1. - e2 * SS1;
        const Number W = std::sqrt(D0 * D1), m = 0.5 * r / (D0 * D1);
        m0 = m * D1;
        m1 = m * D0;

        // theta - phi is the argument of a + i (r - 1) b.
        const Number shrink = 1. - r, a0 = 1. - shrink * SS0, a1 = 1. - shrink * SS1;
        const Number b0 = S0 * C0, b1 = S1 * C1;
        w = (b0 * a1 - b1 * a0) / ((1. + r) * (W + a0 * a1 + shrink * shrink * b0 * b1));
        x = (S1 - S0) / (1. + W - e2 * S0 * S1);
        y = r * (C0 - C1) / (rr + W + e2 * C0 * C1);
        z = (SS1 - SS0) / (D0 + D1 + W + W);
      }

      Number C0, S0, C1, S1;
      Number m0, m1; ///< half of m
      Number w, x, y, z;
    };

    /// Half of P(phi1) - P(phi0).
    template <typename Number>
    RKDLEG_INLINE ArcIntegrals<Number> integrals_between(const ArcEnds<Number> &ends,
                                                         const Number &half_angle, const Number &r)
    {
      const Number e2 = 1. - r * r, d = ends.w * small_atan_quotient(square(e2 * ends.w));
      return {half_angle + e2 * d, r * ends.x * atanh_quotient(e2 * square(ends.x)),
              ends.y * atan_quotient(e2 * square(ends.y)), r * (half_angle / (1. + r) - r * d),
              r * ends.z * small_atanh_quotient(square(e2 * ends.z))};
    }

    /// The inner state plus [P(phi1) - P(phi0)] times the jump.
    template <typename Number>
    RKDLEG_INLINE State<Number>
    evolved_state(const State<Number> &inner, const Weighting<Number> &weighting,
                  const EdgeArc<Number> &arc, const ArcEnds<Number> &ends,
                  const ArcIntegrals<Number> &I)
    {
      const State<Number> jump = to_frame(weighting.axis, arc.jump);
      const Number m0 = ends.m0 * (ends.S0 * jump.u - ends.C0 * jump.v);
      const Number m1 = ends.m1 * (ends.S1 * jump.u - ends.C1 * jump.v);
      const State<Number> sum =
          apply(I, {m1 - m0, m1 * ends.C1 - m0 * ends.C0, m1 * ends.S1 - m0 * ends.S0}, jump);

      const Number &r = weighting.ratio, scale = (1. + r) * (1 / pi);
      const State<Number> change =
          from_frame(weighting.axis, {sum.h * (1 / pi), sum.u * (scale / r), sum.v * scale});
      return {inner.h + change.h * arc.depth_unit, inner.u + change.u, inner.v + change.v};
    }
  } // namespace internal

  /// The operator between two states, in the frame of their edge.
  template <typename Number>
  RKDLEG_INLINE State<Number> evolve_edge(const State<Number> &inner, const State<Number> &outer,
                                          const Weighting<Number> &weighting, const double gravity)
  {
    const internal::EdgeArc<Number> arc(inner, outer, gravity);
    const internal::ArcEnds<Number> ends(arc, weighting);
    return evolved_state(inner, weighting, arc, ends,
                         integrals_between(ends, arc.half_angle(), weighting.ratio));
  }

  /// The same with r = 1, where only the angle of the arc needs more than arithmetic.
  template <typename Number>
  RKDLEG_INLINE State<Number> evolve_edge_isotropically(const State<Number> &inner,
                                                        const State<Number> &outer,
                                                        const double gravity)
  {
    const internal::EdgeArc<Number> arc(inner, outer, gravity);
    const Number share = arc.half_angle() * (1 / pi), coupling = arc.sine * (2 / pi);
    const Number skew = 1.5 * coupling * arc.cosine;
    return {inner.h + (share * arc.jump.h - coupling * arc.jump.u) * arc.depth_unit,
            inner.u + (share + skew) * arc.jump.u - coupling * arc.jump.h,
            inner.v + (share - skew) * arc.jump.v};
  }

  namespace internal
  {
    /// The state in the sector that holds the direction (x, y).
    template <typename Number>
    State<Number> state_towards(const Vertex<Number> &vertex, const Number &x, const Number &y)
    {
      State<Number> found = vertex.states[0];
      Number best = -std::numeric_limits<float>::max();
      for (unsigned int k = 0; k < vertex.n_sectors; ++k)
      {
        const Direction<Number> &from = vertex.rays[k],
                                &to = vertex.rays[(k + 1) % vertex.n_sectors];
        const Number margin = std::min(from.x * y - from.y * x, x * to.y - y * to.x);
        found = state_if_less(best, margin, vertex.states[k], found);
        best = std::max(best, margin);
      }
      return found;
    }

    /// Where the circle crosses a ray, from one state into another.
    template <typename Number>
    struct Crossing
    {
      Number C, S;
      Number exists; ///< where it is positive
      const State<Number> *left, *entered;
    };
  } // namespace internal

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
    const Number over_one_plus_r = 1. / (1. + r), over_r = 1. / r;

    // Positive where the flow is supercritical. A circle through the vertex itself is widened a
    // little, or rounding would decide the order of the crossings that meet there.
    const Number margin = is_single<Number> ? 2e-5 : 1e-13, gap = u * u + v * v - 1.;
    const Number excess = if_less(std::abs(gap), margin, -margin, gap);

    // In subcritical flow the circle crosses each ray once; otherwise twice, or never.
    const bool is_subcritical = !any_positive(excess);
    std::array<Crossing<Number>, 8> crossings;
    unsigned int count = 0;
    for (unsigned int k = 0; k < n; ++k)
    {
      const auto &[x, y] = vertex.rays[k];
      const State<Number> *const before = &vertex.states[k == 0 ? n - 1 : k - 1],
                                 *const after = &vertex.states[k];
      const Number middle = -(u * x + v * y), discriminant = middle * middle - excess;
      const Number half_chord = std::sqrt(std::max(discriminant, zero)), far = middle + half_chord;
      Crossing<Number> &crossing =
          crossings[count++] = {u + far * x, v + far * y, 1., before, after};
      if (!is_subcritical)
      {
        const Number twice = std::min(excess, std::min(middle, discriminant)),
                     near = middle - half_chord;
        crossing.exists = if_less(zero, excess, twice, crossing.exists);
        crossings[count++] = {u + near * x, v + near * y, twice, after, before};
      }
    }

    // Each loop is short, so that the processor overlaps the divisions of several crossings.
    std::array<Number, 8> angles;
    for (unsigned int k = 0; k < count; ++k)
      angles[k] = angle_of(crossings[k].C, crossings[k].S);
    std::array<ArcIntegrals<Number>, 8> integrals;
    for (unsigned int k = 0; k < count; ++k)
      if (const Number &C = crossings[k].C, &S = crossings[k].S; isotropic)
        integrals[k] = {angles[k], S, -C, 0.5 * (angles[k] + S * C), 0.5 * S * S};
      else
        integrals[k] = integrals_at(angles[k], C, S, r, over_r, over_one_plus_r);

    State<Number> sum = {zero, zero, zero};
    State<Number> at_pi = is_subcritical ? vertex.states[0] : state_towards(vertex, -u, -v);
    Number last = -4.;
    for (unsigned int k = 0; k < count; ++k)
    {
      const auto &[C, S, exists, left, entered] = crossings[k];
      const State<Number> jump = {(left->h - entered->h) * (gravity * over_c), left->u - entered->u,
                                  left->v - entered->v};
      const Number m = (S * jump.u - C * jump.v) * (isotropic ? r : r / (C * C + square(r * S)));
      State<Number> term = apply(integrals[k], {m, m * C, m * S}, jump);
      Number angle = angles[k];
      if (!is_subcritical)
      {
        term = state_if_less(zero, exists, term, {zero, zero, zero});
        angle = if_less(zero, exists, angle, last);
      }
      sum = {sum.h + term.h, sum.u + term.u, sum.v + term.v};
      at_pi = state_if_less(last, angle, *entered, at_pi);
      last = std::max(last, angle);
    }

    const Number scale = (1. + r) * (0.5 / pi);
    return {at_pi.h + sum.h * c * (0.5 / (pi * gravity)), at_pi.u + sum.u * scale * over_r,
            at_pi.v + sum.v * scale};
  }
} // namespace rkdleg
