#include "support.h"

#include <rkdleg/flux/evolution_operator.h>
#include <rkdleg/flux/finite_time.h>

#include <nlohmann/json.hpp>

#include <fstream>

namespace rkdleg::internal::finite_time_test
{
  /// Edges, vertices, seams, cube corners and hanging vertices, with a slope in each sector.
  TEST(FiniteTime, TendsToTheClosedFormAtFirstOrder)
  {
    const auto file = nlohmann::json::parse(std::ifstream(TEST_DATA "/leg_points.json"));
    ASSERT_EQ(file["points"].size(), 120);
    for (const auto &point : file["points"])
    {
      Neighbourhood around;
      around.chart = point["A"];
      const std::vector<std::array<double, 3>> states = point["states"];
      around.state = [&](const unsigned int k, const double x, const double y)
      {
        const double change = 1e-5 * ((k + 1) * x - y + 1e-6 * x * y);
        return State<double>{states[k][0] + 10 * change, states[k][1] - change,
                             states[k][2] + 2 * change};
      };
      around.acceleration = [](const unsigned int k, double, double) {
        return std::array{1e-3 * k, 2e-3};
      };

      const Weighting<double> weighting = weighting_of(around.chart);
      Vertex<double> vertex = {static_cast<unsigned int>(states.size()), weighting.ratio, {}, {}};
      for (unsigned int k = 0; k < vertex.n_sectors; ++k)
      {
        const double angle = point["rays"][k];
        around.rays.push_back(direction(angle));
        vertex.rays[k] = direction(angle - std::atan2(weighting.axis.y, weighting.axis.x));
        vertex.states[k] = to_frame(weighting.axis, around.state(k, 0, 0));
      }
      const State<double> closed = from_frame(weighting.axis, evolve_vertex(vertex, gravity));
      const auto gap = [&](const double tau)
      { return distance(evolve_for(tau, around, gravity), closed); };
      EXPECT_LT(gap(0), 1e-12) << point["kind"];
      EXPECT_NEAR(gap(1) / gap(0.01), 100, 0.1) << point["kind"];
    }
  }

  /// With constant slopes and acceleration, the linearised equations have a constant rate of
  /// change.
  TEST(FiniteTime, IsExactForLinearData)
  {
    Random random;
    for (unsigned int trial = 0; trial < 200; ++trial)
    {
      const State<double> at = random.state(random(-250, 250), random(-250, 250));
      const auto slope = [&]() -> State<double> {
        return {random(-1e-3, 1e-3), random(-1e-4, 1e-4), random(-1e-4, 1e-4)};
      };
      const State<double> dx = slope(), dy = slope();
      const std::array push = {random(-1e-2, 1e-2), random(-1e-2, 1e-2)};
      const double tau = random(0, 300);

      Neighbourhood around;
      around.chart = {{{1, random(-0.4, 0.4)}, {0, random(0.7, 1)}}};
      around.rays = {direction(0.1), direction(2), direction(4)};
      around.state = [&](unsigned int, const double x, const double y) -> State<double> {
        return {at.h + x * dx.h + y * dy.h, at.u + x * dx.u + y * dy.u, at.v + x * dx.v + y * dy.v};
      };
      around.acceleration = [&](unsigned int, double, double) { return push; };

      const State<double> carried = around.state(0, -tau * at.u, -tau * at.v);
      const State<double> exact = {carried.h - tau * at.h * (dx.u + dy.v),
                                   carried.u + tau * (push[0] - gravity * dx.h),
                                   carried.v + tau * (push[1] - gravity * dy.h)};
      EXPECT_LT(distance(evolve_for(tau, around, gravity), exact), 1e-12);
      EXPECT_THROW(evolve_for(-1, around, gravity), std::invalid_argument);
      around.chart = {{{1, 1}, {1, 1}}};
      EXPECT_THROW(evolve_for(tau, around, gravity), std::invalid_argument);
    }
    EXPECT_THROW(evolve_for(1, {}, gravity), std::invalid_argument);
  }
} // namespace rkdleg::internal::finite_time_test
