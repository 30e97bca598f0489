#include "support.h"

#include <rkdleg/flux/godunov.h>
#include <rkdleg/flux/leg.h>

namespace rkdleg::internal::flux_test
{
  Flux<double> flux_of(const std::string &name, const State<double> &inner,
                       const State<double> &outer)
  {
    const EdgeStates states = {{inner.h, inner.u, inner.v}, {outer.h, outer.u, outer.v}};
    const Weighting<Simd> weighting = {0.7, {0.6, 0.8}};
    Flux<Simd> flux = {};
    fluxes().create(name, {gravity, 0.2})->on_edges(1, &states, &weighting, &flux);
    return {flux.mass[0], flux.normal[0], flux.tangential[0]};
  }

  void expect_same(const Flux<double> &a, const Flux<double> &b, const std::string &name)
  {
    EXPECT_NEAR(a.mass, b.mass, 1e-8) << name;
    EXPECT_NEAR(a.normal, b.normal, 1e-6) << name;
    EXPECT_NEAR(a.tangential, b.tangential, 1e-6) << name;
  }

  TEST(Fluxes, AreConsistentAndTheSameFromBothSides)
  {
    Random random;
    for (const std::string &name : fluxes().names())
      for (unsigned int trial = 0; trial < 300; ++trial)
      {
        const double u = random(-300, 300);
        const State<double> a = random.state(u, 20), b = random.state(u, 20);
        expect_same(flux_of(name, a, a),
                    {a.h * a.u, a.h * a.u * a.u + gravity * a.h * a.h / 2, a.h * a.u * a.v}, name);
        const Flux<double> back = flux_of(name, {b.h, -b.u, -b.v}, {a.h, -a.u, -a.v});
        expect_same(flux_of(name, a, b), {-back.mass, back.normal, back.tangential}, name);
      }
  }

  TEST(Fluxes, AreUpwindInSupercriticalFlow)
  {
    const State<double> upstream = {1000, 250, 5}, downstream = {900, 240, -7};
    for (const std::string name : {"leg", "leg_isotropic", "godunov", "hllc"})
      expect_same(flux_of(name, upstream, downstream), physical_flux(upstream, gravity), name);
  }

  TEST(Fluxes, ShearDampingActsOnlyAlongTheEdgeAndInSlowFlow)
  {
    for (const double u : {0., -5., 30.})
    {
      const State<double> inner = {1000, u, 3}, outer = {1000, u, -1};
      const Flux<double> plain = Leg({gravity, 0})(inner, outer, {});
      const double added =
          0.5 * 1000 * std::max(0.2 * std::sqrt(gravity * 1000) - std::abs(u), 0.) * 4;
      expect_same(Leg({gravity, 0.2})(inner, outer, {}),
                  {plain.mass, plain.normal, plain.tangential + added}, "leg");
    }
  }

  /// The textbook's solution, by bisection for the depth, and with a branch for each case.
  State<double> riemann_solution(const State<double> &left, const State<double> &right)
  {
    const auto fall = [](const double h, const double side)
    {
      return h > side ? (h - side) * std::sqrt(gravity * (h + side) / (2 * h * side))
                      : 2 * (std::sqrt(gravity * h) - std::sqrt(gravity * side));
    };
    double low = 0, high = 1e6;
    for (unsigned int k = 0; k < 200; ++k)
      (fall((low + high) / 2, left.h) + fall((low + high) / 2, right.h) + right.u - left.u > 0
           ? high
           : low) = (low + high) / 2;
    const double h = low, u = (left.u + right.u + fall(h, right.h) - fall(h, left.h)) / 2;
    if (u < 0)
    {
      const State<double> mirrored =
          riemann_solution({right.h, -right.u, right.v}, {left.h, -left.u, left.v});
      return {mirrored.h, -mirrored.u, mirrored.v};
    }
    const double c = std::sqrt(gravity * left.h), sonic = (left.u + 2 * c) / 3;
    if (h > left.h)
      return h * u > left.h * left.u ? left : State<double>{h, u, left.v};
    if (left.u > c)
      return left;
    if (sonic < std::sqrt(gravity * h))
      return {h, u, left.v};
    return sonic > 0 ? State<double>{sonic * sonic / gravity, sonic, left.v}
                     : State<double>{0, u, left.v};
  }

  TEST(Godunov, SolvesShocksFansAndSupercriticalFlowInMixedBatches)
  {
    Random random;
    for (unsigned int trial = 0; trial < 3000; ++trial)
    {
      State<Simd> inner = {}, outer = {};
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        for (State<Simd> *side : {&inner, &outer})
          set_lane(*side, lane, {std::exp(random(0, 8)), random(-200, 200), random(-9, 9)});
      const State<Simd> result = Godunov({gravity, 0}).state_on_edge(inner, outer);
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        ASSERT_LT(distance(lane_of(result, lane),
                           riemann_solution(lane_of(inner, lane), lane_of(outer, lane))),
                  1e-12);
    }
  }

  TEST(Godunov, GivesRittersStateAtABreakingDam)
  {
    const State<double> state = Godunov({gravity, 0}).state_on_edge<double>({900, 0, 1}, {1, 0, 2});
    EXPECT_LT(distance(state, {400, 2 * std::sqrt(gravity * 900) / 3, 1}), 1e-14);
  }
} // namespace rkdleg::internal::flux_test
