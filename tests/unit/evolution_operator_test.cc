#include "support.h"

#include <rkdleg/flux/evolution_operator.h>

#include <nlohmann/json.hpp>

#include <fstream>

namespace rkdleg::internal::operator_test
{
  /// A point in the principal axes of its chart, and what quadrature of the paper's integrals
  /// gives.
  struct Reference
  {
    Vertex<double> vertex;
    State<double> result;
  };

  std::vector<Reference> references(const unsigned int n_sectors)
  {
    std::vector<Reference> points;
    const auto file = nlohmann::json::parse(std::ifstream(TEST_DATA "/leg_points.json"));
    for (const auto &point : file["points"])
    {
      if (point["rays"].size() != n_sectors)
        continue;
      const Weighting<double> weighting = weighting_of(point["A"]);
      const auto turned = [&](const nlohmann::json &v) {
        return to_frame<double>(weighting.axis, {v[0], v[1], v[2]});
      };
      Vertex<double> vertex = {n_sectors, weighting.ratio, {}, {}};
      for (unsigned int k = 0; k < n_sectors; ++k)
      {
        vertex.rays[k] = direction(point["rays"][k].get<double>() -
                                   std::atan2(weighting.axis.y, weighting.axis.x));
        vertex.states[k] = turned(point["states"][k]);
      }
      points.push_back({vertex, turned(point["result"])});
    }
    return points;
  }

  /// A vertex with two opposite rays, by the formula for edges.
  template <typename Number>
  State<Number> as_edge(const Vertex<Number> &vertex)
  {
    const Direction<Number> normal = {vertex.rays[0].y, -vertex.rays[0].x};
    return from_frame(normal, evolve_edge(to_frame(normal, vertex.states[0]),
                                          to_frame(normal, vertex.states[1]),
                                          {vertex.ratio, {normal.x, -normal.y}}, gravity));
  }

  Vertex<double> random_vertex(Random &random, const unsigned int n, const double froude,
                               const double heading)
  {
    Vertex<double> vertex = {n, random(1 / std::sqrt(3.), 1), {}, {}};
    const double turn = random(-pi, pi), speed = froude * wave_speed(1000., gravity);
    for (unsigned int k = 0; k < n; ++k)
    {
      vertex.rays[k] = direction(turn + 2 * pi * k / n + (n > 2 ? random(-0.4, 0.4) : 0));
      vertex.states[k] = random.state(speed * std::cos(heading), speed * std::sin(heading));
    }
    return vertex;
  }

  template <typename Check>
  void for_random_vertices(const Check &check)
  {
    Random random;
    for (unsigned int trial = 0; trial < 6000; ++trial)
    {
      const double froude = random(0, 3);
      check(random_vertex(random, 2 + trial % 3, froude, random(-pi, pi)));
    }
  }

  TEST(EvolutionOperator, MeetsTheReferencePointsAsAScalar)
  {
    std::size_t count = 0;
    for (const unsigned int n : {2, 3, 4})
      for (const auto &[vertex, result] : references(n))
      {
        EXPECT_LT(distance(evolve_vertex(vertex, gravity), result), 1e-12);
        EXPECT_LT(n == 2 ? distance(as_edge(vertex), result) : 0, 1e-12);
        ++count;
      }
    EXPECT_EQ(count, 120U);
  }

  TEST(EvolutionOperator, MeetsThemInEveryLaneOfMixedBatches)
  {
    double worst = 0;
    for (const unsigned int n : {2, 3, 4})
    {
      const std::vector<Reference> points = references(n);
      for (std::size_t first = 0; first < points.size(); ++first)
      {
        const auto point_in = [&](const std::size_t lane)
        { return points[(first + 3 * lane) % points.size()]; };
        Vertex<Simd> batch = {n, 0., {}, {}};
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          for (unsigned int k = 0; k < n; ++k)
          {
            const Vertex<double> vertex = point_in(lane).vertex;
            batch.ratio[lane] = vertex.ratio;
            batch.rays[k].x[lane] = vertex.rays[k].x;
            batch.rays[k].y[lane] = vertex.rays[k].y;
            set_lane(batch.states[k], lane, vertex.states[k]);
          }
        for (const State<Simd> &result : {evolve_vertex(batch, gravity),
                                          n == 2 ? as_edge(batch) : evolve_vertex(batch, gravity)})
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
          {
            const double error = distance(lane_of(result, lane), point_in(lane).result);
            EXPECT_LT(error, 1e-12);
            worst = std::max(worst, error);
          }
      }
    }
    std::cout << "The largest error is " << worst << ".\n";
  }

  TEST(EvolutionOperator, ReturnsEqualStatesUnchanged)
  {
    for_random_vertices(
        [](Vertex<double> vertex)
        {
          vertex.states.fill(vertex.states[0]);
          const State<double> &state = vertex.states[0];
          ASSERT_EQ(distance(evolve_vertex(vertex, gravity), state), 0);
          ASSERT_EQ(
              distance(evolve_edge(state, state, {vertex.ratio, vertex.rays[0]}, gravity), state),
              0);
        });
  }

  TEST(EvolutionOperator, DoesNotDependOnWhichCellIsFirst)
  {
    for_random_vertices(
        [](const Vertex<double> &vertex)
        {
          Vertex<double> shifted = vertex;
          std::rotate(shifted.rays.begin(), shifted.rays.begin() + 1,
                      shifted.rays.begin() + vertex.n_sectors);
          std::rotate(shifted.states.begin(), shifted.states.begin() + 1,
                      shifted.states.begin() + vertex.n_sectors);
          ASSERT_LT(distance(evolve_vertex(shifted, gravity), evolve_vertex(vertex, gravity)),
                    1e-13);
          ASSERT_LT(vertex.n_sectors == 2 ? distance(as_edge(shifted), as_edge(vertex)) : 0, 1e-13);
        });
  }

  TEST(EvolutionOperator, HasTheSameValueByEachOfItsFormulas)
  {
    for_random_vertices(
        [](Vertex<double> vertex)
        {
          ASSERT_LT(
              vertex.n_sectors == 2 ? distance(as_edge(vertex), evolve_vertex(vertex, gravity)) : 0,
              1e-12);
          vertex.ratio = 1;
          ASSERT_LT(distance(evolve_vertex<true>(vertex, gravity), evolve_vertex(vertex, gravity)),
                    1e-12);
          const auto &[a, b, c, d] = vertex.states;
          ASSERT_LT(
              distance(evolve_edge_isotropically(a, b, gravity), evolve_edge(a, b, {}, gravity)),
              1e-12);
        });
  }

  /// Shifts all velocities so that their mean is (u, v) times the mean state's wave speed.
  Vertex<double> with_mean(Vertex<double> vertex, const double u, const double v)
  {
    State<double> mean = {};
    for (unsigned int k = 0; k < vertex.n_sectors; ++k)
    {
      const State<double> &state = vertex.states[k];
      mean = {mean.h + state.h / vertex.n_sectors, mean.u + state.u / vertex.n_sectors,
              mean.v + state.v / vertex.n_sectors};
    }
    const double c = wave_speed(mean.h, gravity);
    for (State<double> &state : vertex.states)
      state = {state.h, state.u + u * c - mean.u, state.v + v * c - mean.v};
    return vertex;
  }

  TEST(EvolutionOperator, IsContinuousWhereTheCircleTouchesARayOrPassesThroughThePoint)
  {
    Random random;
    for_random_vertices(
        [&](const Vertex<double> &vertex)
        {
          const auto [x, y] = vertex.rays[0];
          const double along = random(-2.8, 2.8), angle = random(-pi, pi);
          const std::array<std::array<double, 2>, 6> means = {
              {{along * x - y, along * y + x}, // touches the ray
               {std::cos(angle), std::sin(angle)},
               {x, y},
               {-x, -y},
               {-y, x},
               {-1 - std::abs(along) * x, -std::abs(along) * y}}}; // phi = pi
          for (const auto &[u, v] : means)
          {
            // An arc grows as the root of the circle's shift.
            const State<double> near =
                evolve_vertex(with_mean(vertex, u + 1e-9, v - 2e-9), gravity);
            ASSERT_LT(distance(evolve_vertex(with_mean(vertex, u, v), gravity), near), 1e-4);
            ASSERT_LT(vertex.n_sectors == 2 ? distance(as_edge(with_mean(vertex, u, v)), near) : 0,
                      1e-4);
          }
        });
  }

  TEST(EvolutionOperator, RefusesAChartBeyondTheRangeOfItsQuotients)
  {
    EXPECT_NEAR(weighting_of({{{1, 0}, {0, std::sqrt(3.)}}}).ratio, 1 / std::sqrt(3.), 1e-15);
    EXPECT_THROW(weighting_of({{{1, 0}, {0, 2}}}), std::domain_error);
  }

  TEST(Quotients, AgreeWithTheLibraryOverTheirRanges)
  {
    for (unsigned int k = 1; k <= 1000; ++k)
    {
      const auto check = [&](const auto quotient, double (*function)(double), const double limit)
      {
        const double z = std::sqrt(limit) * k / 1000;
        EXPECT_NEAR(quotient(z * z) * z / function(z), 1, 1e-13) << z;
      };
      check([](const double x) { return atanh_quotient(x); }, std::atanh, 0.67);
      check([](const double x) { return atan_quotient(x); }, std::atan, 2.02);
      check([](const double x) { return small_atanh_quotient(x); }, std::atanh, 0.073);
      check([](const double x) { return small_atan_quotient(x); }, std::atan, 0.079);
      const double angle = pi * (k - 500.5) / 500;
      EXPECT_NEAR(angle_of(std::cos(angle), std::sin(angle)), angle, 2e-13);
    }
  }
} // namespace rkdleg::internal::operator_test
