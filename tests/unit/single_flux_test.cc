// The fluxes in single precision, against the same fluxes in double precision.
#include "flux/single_flux.h"
#include "support.h"

namespace rkdleg::internal::single_flux_test
{
  State<SingleSimd> rounded(const State<double> &state)
  {
    return {static_cast<float>(state.h), static_cast<float>(state.u), static_cast<float>(state.v)};
  }

  constexpr unsigned int last = n_single_lanes - 1;

  /// From slow flow to a Froude number of 3.
  TEST(SingleFluxes, AgreeWithDoubleOnEdges)
  {
    Random random;
    for (const std::string &name : fluxes().names())
    {
      const auto flux = fluxes().create(name, {gravity, 0.3});
      const auto single = in_single_precision(*flux, {gravity, 0.3});
      for (unsigned int trial = 0; trial < 300; ++trial)
      {
        const double u = random(-300, 300), ratio = random(0.58, 1);
        const Direction<double> axis = direction(random(0, 7));
        const State<double> a = random.state(u, 20), b = random.state(u, 20);

        const EdgeStates wide = {{a.h, a.u, a.v}, {b.h, b.u, b.v}};
        const Weighting<Simd> wide_weighting = {ratio, {axis.x, axis.y}};
        Flux<Simd> expected = {};
        flux->on_edges(1, &wide, &wide_weighting, &expected);

        const SingleEdgeStates states = {rounded(a), rounded(b)};
        const State<SingleSimd> shape = rounded({ratio, axis.x, axis.y});
        const Weighting<SingleSimd> weighting = {shape.h, {shape.u, shape.v}};
        Flux<SingleSimd> found = {};
        single->on_edges(1, &states, &weighting, &found);

        // Against 3e5 and 1e8 for the fluxes themselves.
        EXPECT_NEAR(found.mass[last], expected.mass[0], 1) << name;
        EXPECT_NEAR(found.normal[last], expected.normal[0], 300) << name;
        EXPECT_NEAR(found.tangential[last], expected.tangential[0], 300) << name;
      }
    }
  }

  TEST(SingleFluxes, AgreeWithDoubleAtVertices)
  {
    Random random;
    const auto flux = fluxes().create("leg", {gravity, 0.2});
    const auto single = in_single_precision(*flux, {gravity, 0.2});
    for (unsigned int trial = 0; trial < 1000; ++trial)
    {
      const unsigned int n = 3 + trial % 2;
      const double ratio = random(0.58, 1), first = random(0, 7), u = random(-150, 150),
                   v = random(-150, 150);
      Vertex<double> wide = {n, ratio, {}, {}};
      Vertex<SingleSimd> vertex = {n, static_cast<float>(ratio), {}, {}};
      for (unsigned int k = 0; k < n; ++k)
      {
        wide.rays[k] = direction(first + 2 * pi * k / n + random(-0.3, 0.3));
        wide.states[k] = random.state(u, v);
        vertex.rays[k] = {static_cast<float>(wide.rays[k].x), static_cast<float>(wide.rays[k].y)};
        vertex.states[k] = rounded(wide.states[k]);
      }
      const State<SingleSimd> found = single->at_vertex(vertex);
      EXPECT_LT(
          distance({found.h[last], found.u[last], found.v[last]}, evolve_vertex(wide, gravity)),
          3e-5);
    }
  }
} // namespace rkdleg::internal::single_flux_test
