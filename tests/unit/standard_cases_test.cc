// The expected values were computed apart from rkdleg, from the formulas of the cases' papers.
#include "../message_of.h"
#include "config/settings.h"
#include "support.h"

#include <rkdleg/simulation/model.h>

#include <rkdleg/base/errors.h>

namespace rkdleg::internal::standard_cases_test
{
  constexpr double period = 12 * day, once_around = 38.61068277;

  std::unique_ptr<Case> make(const std::string &name, const std::string &parameter = "",
                             const std::string &value = "", const Planet &planet = {})
  {
    Parameters parameters = default_parameters();
    if (!parameter.empty())
      parameters.set(parameter, value);
    return cases().create(name, {parameters, planet, 0.01});
  }

  Position at(const double longitude, const double latitude)
  {
    return {longitude * degree, latitude * degree};
  }

  Vector3 first_lane(const Case::Batch &batch)
  {
    return Vector3({batch[0][0], batch[1][0], batch[2][0]});
  }

  struct Statistics
  {
    double low = 1e300, high = -1e300, mean = 0, mean_square = 0;
  };

  /// By Simpson's rule in the latitude, on a grid with n steps to a degree.
  template <typename Function>
  Statistics statistics(const Function &function, const int n = 2)
  {
    Statistics result;
    for (int j = 0; j <= 180 * n; ++j)
      for (int i = 0; i < 360 * n; ++i)
      {
        const Position p = at(1. * i / n, 1. * j / n - 90);
        const double value = function(p);
        const double weight = (1 + j % 2) * std::cos(p.latitude) * square(degree / n) / (6 * pi);
        result = {std::min(result.low, value), std::max(result.high, value),
                  result.mean + weight * value, result.mean_square + weight * value * value};
      }
    return result;
  }

  /// Where the prescribed wind takes a parcel, by the classical Runge-Kutta method.
  Position carried(const Case &flow_case, const Position &start, const double end)
  {
    const auto rate = [&](const Vector3 &r, const double t)
    { return first_lane(flow_case.prescribed_wind(Case::Batch(r), t)) / Planet().radius; };
    const double dt = end / 2000;
    Vector3 r = start.unit;
    for (int step = 0; step < 2000; ++step)
    {
      const double t = step * dt;
      const Vector3 a = rate(r, t), b = rate(r + dt / 2 * a, t + dt / 2),
                    c = rate(r + dt / 2 * b, t + dt / 2), d = rate(r + dt * c, t + dt);
      r += dt / 6 * (a + 2 * b + 2 * c + d);
    }
    return Position(r / r.norm());
  }

  TEST(StandardCases, TheBellGoesWithTheTiltedWind)
  {
    Random random;
    for (const int tilt : {0, 45, 90})
    {
      const auto bell = make("williamson1", "Case/Williamson 1/Tilt", std::to_string(tilt));
      EXPECT_TRUE(bell->prescribes_wind() && bell->is_exact() && bell->is_tracer_exact(0, 1e5));
      const double a = tilt * degree, lon = random(-pi, pi), lat = random(-1.5, 1.5);
      const Flow flow = bell->flow(Position(lon, lat), 1e5);
      EXPECT_EQ(flow.surface, 1000);
      EXPECT_NEAR(flow.eastward_wind / once_around,
                  std::cos(a) * std::cos(lat) + std::sin(a) * std::sin(lat) * std::cos(lon), 1e-9);
      EXPECT_NEAR(flow.northward_wind / once_around, -std::sin(a) * std::sin(lon), 1e-9);
      EXPECT_NEAR(bell->tracer_value(0, at(0, tilt), 3 * day), 1000, 1e-9);
      EXPECT_NEAR(bell->tracer_value(0, carried(*bell, at(275, 7), 5 * day), 5 * day),
                  bell->tracer_value(0, at(275, 7), 0), 1e-6);
    }

    const auto bell = make("williamson1");
    EXPECT_EQ(bell->tracer_names(), std::vector<std::string>{"bell"});
    const Statistics q = statistics([&](const Position &p) { return bell->tracer_value(0, p, 0); });
    EXPECT_EQ(q.low, 0);
    EXPECT_NEAR(q.high, 1000, 1e-9);
    EXPECT_NEAR(q.mean, 8.224398, 2e-5);
    EXPECT_NEAR(std::sqrt(q.mean_square), 69.09774, 1e-5);
  }

  TEST(StandardCases, TheCompactJetHasItsDepthsAtAnyTilt)
  {
    for (const int tilt : {0, 60})
    {
      const auto jet = make("williamson3", "Case/Williamson 3/Tilt", std::to_string(tilt));
      for (const auto &[latitude, depth] : {std::pair(-90, 2998.115470), std::pair(0, 2998.168556),
                                            std::pair(30, 2664.930342), std::pair(90, 2097.863406)})
        EXPECT_NEAR(jet->flow(at(180, latitude - tilt), 0).surface, depth, 1e-6);
      EXPECT_NEAR(jet->flow(at(180, 30 - tilt), 0).eastward_wind, once_around, 1e-8);
      EXPECT_NEAR(jet->rotation_axis() * at(180, 90 - tilt).unit, 1, 1e-15);
      EXPECT_NEAR(statistics([&](const Position &p) { return jet->flow(p, 0).surface; }, 1).mean,
                  2791.862646, 3e-6);
    }
  }

  TEST(StandardCases, TheForcedLowHasItsValues)
  {
    struct Row
    {
      const char *speed;
      double low, high, mean, h, u, water, east, north;
    };
    for (const Row &row : {Row{"20", 10081.508, 10644.688, 10514.5948, 10116.4535, -4.071194,
                               -2.624015e-3, -7.092631e-4, -1.047507e-3},
                           Row{"40", 10191.644, 11111.201, 10847.3221, 10250.8845, 12.070549,
                               -4.986351e-3, -8.757713e-4, -1.072830e-3}})
    {
      const auto low = make("williamson4", "Case/Williamson 4/Speed", row.speed);
      EXPECT_TRUE(low->is_forced() && low->has_water_source());
      const Position p = at(5, 50);
      EXPECT_NEAR(low->flow(p, 0).surface, row.h, 1e-4);
      EXPECT_NEAR(low->flow(p, 0).eastward_wind, row.u, 1e-6);
      EXPECT_NEAR(low->flow(p, 0).northward_wind, 14.638916, 1e-6);
      EXPECT_NEAR(low->water_source(Case::Batch(p.unit), 0)[0], row.water, 1e-9);
      const Vector3 force = first_lane(low->forcing(Case::Batch(p.unit), 0));
      EXPECT_NEAR(force * p.east(), row.east, 1e-10);
      EXPECT_NEAR(force * p.north(), row.north, 1e-9);
      EXPECT_NEAR(force * p.unit, 0, 1e-17);

      const Statistics h =
          statistics([&](const Position &q) { return low->flow(q, 0).surface; }, 1);
      EXPECT_NEAR(h.high, row.high, 1e-3);
      EXPECT_NEAR(h.mean, row.mean, 1e-4);
      double lowest = h.low;
      for (int j = 4000; j < 5500; ++j)
        lowest = std::min(lowest, low->flow(at(0, j / 100.), 0).surface);
      EXPECT_NEAR(lowest, row.low, 1e-3);
    }
  }

  TEST(StandardCases, TheLowIsNotForcedAtThePolesOrItsAntipode)
  {
    const auto low = make("williamson4");
    for (const Vector3 &r : {Vector3({0., 0., 1.}), Vector3({0., 0., -1.}), -at(0, 45).unit})
    {
      EXPECT_LT(first_lane(low->forcing(Case::Batch(r), 0)).norm(), 1e-12);
      EXPECT_LT(std::abs(low->water_source(Case::Batch(r), 0)[0]), 1e-12);
    }
  }

  TEST(StandardCases, TheDeformationalWindBringsParcelsBack)
  {
    const auto swirl = make("nair_lauritzen");
    EXPECT_TRUE(swirl->prescribes_wind() && swirl->is_exact());
    const Position on_day_3 = carried(*swirl, at(150, 0), 3 * day);
    EXPECT_NEAR(on_day_3.longitude / degree, 132.5580, 1e-4);
    EXPECT_NEAR(on_day_3.latitude / degree, -42.3301, 1e-4);
    for (const double end : {period, 2 * period})
      EXPECT_LT((carried(*swirl, at(170, 20), end).unit - at(170, 20).unit).norm(), 1e-7);

    Random random;
    for (const double lat : {-pi / 2, -0.7, 0.2, pi / 2})
    {
      const double lon = random(-pi, pi), t = random(0, period), L = lon - 2 * pi * t / period;
      const double speed = 10 * Planet().radius / period * std::cos(pi * t / period);
      const Flow flow = swirl->flow(Position(lon, lat), t);
      EXPECT_EQ(flow.surface, 1000);
      EXPECT_NEAR(flow.eastward_wind,
                  speed * square(std::sin(L)) * std::sin(2 * lat) + once_around * std::cos(lat),
                  1e-8);
      EXPECT_NEAR(flow.northward_wind, speed * std::sin(2 * L) * std::cos(lat), 1e-8);
    }

    for (const double time : {0., period, period - 1e-7, 3 * period + 1e-7})
      EXPECT_TRUE(swirl->is_tracer_exact(0, time)) << time;
    for (const double time : {1., period / 2, period - 0.01})
      EXPECT_FALSE(swirl->is_tracer_exact(0, time)) << time;
  }

  TEST(StandardCases, TheDeformedTracersHaveTheirRangesAndMeans)
  {
    const auto swirl = make("nair_lauritzen");
    EXPECT_EQ(swirl->tracer_names(),
              (std::vector<std::string>{"hills", "bells", "cylinders", "correlated"}));
    const std::array<Statistics, 4> expected = {{{1.5e-8, 0.956571, 0.095},
                                                 {0.1, 1, 0.133130},
                                                 {0.1, 1, 0.193837},
                                                 {0.1, 0.892, 0.872825}}};
    for (unsigned int k = 0; k < 4; ++k)
    {
      const Statistics q =
          statistics([&](const Position &p) { return swirl->tracer_value(k, p, 0); });
      EXPECT_NEAR(q.low, expected[k].low, 1e-9);
      EXPECT_NEAR(q.mean, expected[k].mean, k == 2 ? 3e-4 : 1e-6);

      // The top of the hills lies between the grid's points.
      EXPECT_NEAR(std::max(q.high, swirl->tracer_value(k, at(150.35, 0), 0)), expected[k].high,
                  1e-6);
    }

    // The slots are 4.77 degrees to each side, and end 11.94 degrees beyond the centres.
    for (const int side : {-1, 1})
    {
      const auto cylinder = [&](const double east, const double north)
      { return swirl->tracer_value(2, at(180 + 30 * side + east, north * side), 0); };
      EXPECT_EQ(cylinder(4.7, 11.9), 0.1);
      EXPECT_EQ(cylinder(-4.7, -25), 0.1);
      EXPECT_EQ(cylinder(4.8, 11.9), 1);
      EXPECT_EQ(cylinder(4.7, 12), 1);
    }
  }

  TEST(StandardCases, TheEquatorialWavesHaveTheirFrequenciesAndAmplitudes)
  {
    struct Row
    {
      const char *wave;
      double frequency, papers_frequency, u, h;
    };
    for (const Row &row : {Row{"rossby", -3.93340363e-6, -3.93341180e-6, 1.70969e-5, 1.91432e-5},
                           Row{"gravity", 3.86738656e-5, 3.86741330e-5, 5.39818e-6, 1.08313e-5}})
    {
      const auto frequency_of = [](const Case &wave)
      {
        // v goes with cos(5 longitude - frequency t).
        return std::atan2(wave.flow(at(18, 5), 1e4).northward_wind,
                          wave.flow(at(0, 5), 1e4).northward_wind) /
               1e4;
      };
      const auto wave = make("matsuno", "Case/Matsuno/Wave", row.wave);
      Planet papers;
      papers.rotation_rate = 7.29212e-5;
      EXPECT_NEAR(frequency_of(*wave) / row.frequency, 1, 2e-9);
      EXPECT_NEAR(frequency_of(*make("matsuno", "Case/Matsuno/Wave", row.wave, papers)) /
                      row.papers_frequency,
                  1, 2e-9);
      EXPECT_NEAR(wave->usual_duration() * std::abs(row.frequency), 20 * pi, 1e-6);
      EXPECT_FALSE(wave->is_exact());

      double u = 0, v = 0, h = 0;
      for (int j = 0; j < 3000; ++j)
      {
        u = std::max(u, std::abs(wave->flow(at(18, j / 100.), 0).eastward_wind));
        v = std::max(v, std::abs(wave->flow(at(0, j / 100.), 0).northward_wind));
        h = std::max(h, std::abs(wave->flow(at(18, j / 100.), 0).surface - 30));
      }
      EXPECT_NEAR(u, row.u, 1e-10);
      EXPECT_NEAR(v, 6.44288e-6, 1e-11);
      EXPECT_NEAR(h, row.h, 1e-10);

      // The signs: du/dt - beta y v + g dh/dx = 0, whose terms are about 1e-10.
      const auto near = [&](const double east, const double t)
      { return wave->flow(Position(0.2 + east / Planet().radius, 0.1), t); };
      EXPECT_NEAR((near(0, 100).eastward_wind - near(0, -100).eastward_wind) / 200 +
                      gravity * (near(1e3, 0).surface - near(-1e3, 0).surface) / 2e3,
                  2 * Planet().rotation_rate * 0.1 * near(0, 0).northward_wind, 1e-14);
    }
  }

  TEST(StandardCases, ThoseThatDivideByTheRotationRateRefuseAPlanetAtRest)
  {
    Planet still;
    still.rotation_rate = 0;
    for (const std::string name : {"williamson4", "matsuno"})
      EXPECT_NE(
          tests::message_of<InputError>([&] { make(name, "Planet/Rotation rate", "0", still); })
              .find("\"0\", but the case " + name + " needs a planet that turns"),
          std::string::npos);
  }

  TEST(StandardCases, TheBackgroundOfTheUnstableJetLacksTheBump)
  {
    const auto jet = make("galewsky");
    const Position top = at(0, 45);
    EXPECT_NEAR(jet->flow(top, 0).surface - jet->background_flow(top).surface, 120 / std::sqrt(2.),
                1e-9);
    EXPECT_NEAR(jet->background_flow(top).eastward_wind, 80, 1e-12);
  }
} // namespace rkdleg::internal::standard_cases_test
