#include "../trials.h"
#include "data/averaged_relief.h"

#include <gtest/gtest.h>

#include <random>

namespace rkdleg::tests::relief
{
  using namespace internal;

  /// Of the longitude and the latitude in degrees.
  using Ground = std::function<double(double, double)>;

  /// Its first point and its steps are in degrees.
  GridAxes even_axes(const double west, const double south, const std::size_t n,
                     const std::size_t m, const double dx, const double dy)
  {
    GridLine x = {"x", 1, {}}, y = {"y", 0, {}};
    for (std::size_t i = 0; i < n; ++i)
      x.degrees.push_back(west + dx * i);
    for (std::size_t j = 0; j < m; ++j)
      y.degrees.push_back(south + dy * j);
    return any_axes(x, y);
  }

  GridAxes globe(const double step)
  {
    return even_axes(0, -90, std::lround(360 / step), std::lround(180 / step) + 1, step, step);
  }

  GridValues values_at(const GridAxes &axes, const Ground &ground)
  {
    GridValues values(axes.size());
    std::size_t k = 0;
    for (const double latitude : axes.latitude.angles)
      for (const double longitude : axes.longitude.angles)
        values.set(k++, ground(std::remainder(longitude / degree, 360), latitude / degree));
    return values;
  }

  ReliefLayer layer(const GridAxes &axes, const Ground &ground)
  {
    return {axes, 1, values_at(axes, ground), {}, true};
  }

  Ground level(const double height)
  {
    return [=](double, double) { return height; };
  }

  Position place(const double longitude, const double latitude)
  {
    return {longitude * degree, latitude * degree};
  }

  Position anywhere(std::mt19937 &random)
  {
    std::uniform_real_distribution<double> any(-1, 1);
    const double longitude = pi * any(random);
    return {longitude, std::asin(any(random))};
  }

  /// By the midpoint rule, in a box of degrees.
  template <typename Function>
  double integral(const Function &f, const std::array<double, 4> &box, const int n)
  {
    const double dx = (box[1] - box[0]) / n, dy = (box[3] - box[2]) / n;
    double sum = 0;
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
      {
        const Position at = place(box[0] + (i + 0.5) * dx, box[2] + (j + 0.5) * dy);
        sum += f(at) * std::cos(at.latitude) * dx * dy * degree * degree;
      }
    return sum;
  }

  TEST(Relief, TheInterpolantsAreExactForTheirPolynomials)
  {
    const Ground cubic = [](const double x, const double y)
    { return x * x * x * y - 2 * y * y * y; };
    const GridAxes axes = even_axes(-5, -3, 21, 31, 0.5, 0.25);
    const AveragedRelief smooth({{layer(axes, cubic), layer(globe(10), level(7))}, {}});
    EXPECT_NEAR(smooth(place(-0.3, 1.1), 1e-8), cubic(-0.3, 1.1), 1e-11);

    // The chord of x^2 lies (x - a)(b - x) above it.
    const Ground bowl = [](const double x, const double y) { return x * x + x * y; };
    const AveragedRelief linear({{layer(axes, bowl), layer(globe(10), level(7))}, {false}});
    EXPECT_NEAR(linear(place(-0.3, 1.1), 0.29 * 0.25 * degree), bowl(-0.3, 1.1) + 0.2 * 0.3, 1e-11);
  }

  TEST(Relief, TheInterpolantIsSmoothOverThePoles)
  {
    const Ground plane = [](const double x, const double y) { return place(x, y).unit[0]; };
    for (const GridAxes &axes : {globe(2), even_axes(1, -89, 180, 90, 2, 2)})
    {
      const AveragedRelief relief({{layer(axes, plane)}, {}});
      for (const double latitude : {-90., -89.5, 88.3, 89.7, 90.})
        for (const double longitude : {-180., -0.4, 33., 180.})
          EXPECT_NEAR(relief(place(longitude, latitude), 1e-8), plane(longitude, latitude), 1e-7);
    }
  }

  TEST(Relief, NothingReachesAcrossAGapOrAnEdge)
  {
    // Two terraces, with a missing column between them.
    const Ground terraces = [](const double x, double) {
      return x < -0.5 ? 10 : x < 0.5 ? NAN : 500;
    };
    const AveragedRelief relief(
        {{layer(even_axes(-4, 0, 9, 5, 1, 1), terraces), layer(globe(10), level(-7))}, {}});
    for (int k = -50; k < 50; ++k)
      for (const double y : {-0.6, -0.4, 0.3, 2.2, 4.4, 4.6})
      {
        const double x = (k + 0.5) / 10;
        const bool is_beneath = std::abs(x) < 0.5 || std::abs(x) > 4.5 || std::abs(y - 2) > 2.5;
        EXPECT_NEAR(relief(place(x, y), 1e-8), is_beneath ? -7 : terraces(x, y), 1e-12)
            << x << ' ' << y;
      }
  }

  TEST(Relief, CubicsKeepAboveTheFloor)
  {
    const Ground cliff = [](const double x, double) { return x > 1 ? 1000 : -5; };
    const AveragedRelief free({{layer(globe(2), cliff)}, {}}),
        held({{layer(globe(2), cliff)}, {true, -5}});
    EXPECT_NEAR(free(place(-1, 0), 1e-8), -5 - 1005. / 16, 1e-9);
    EXPECT_EQ(held(place(-1, 0), 1e-8), -5);
  }

  // The mean of (d . x)^2 under a kernel about a point is its variance along the tangent d.
  TEST(Relief, TheKernelIsRoundAndHasItsWidth)
  {
    for (const Position &centre :
         {place(180, 0), place(-0.2, 47), place(70, 80), place(10, 88.5), place(40, -90)})
      for (const Vector3 &along : {centre.east(), centre.north()})
      {
        const Ground trough = [&](const double x, const double y)
        { return square(along * place(x, y).unit); };
        const AveragedRelief relief({{layer(globe(1), trough)}, {}});
        for (const double width : {0.012, 0.03, 0.07, 0.1, 0.2})
          EXPECT_NEAR(std::sqrt(relief(centre, width)) / width, 1, 0.25)
              << centre.latitude / degree << ' ' << width;
      }
  }

  TEST(Relief, AHarbourAddsItsVolumeAtAnyWidth)
  {
    // Half of it is missing, and it lies across the date line.
    const Ground half = [](double, const double y) { return y < 60 ? 1000 : NAN; };
    const AveragedRelief relief(
        {{layer(even_axes(179.505, 59.505, 100, 100, 0.01, 0.01), half), layer(globe(2), level(0))},
         {}});
    const double volume = 1000 * degree * (std::sin(60 * degree) - std::sin(59.5 * degree));
    for (const double width : {3e-4, 2e-3, 0.01})
    {
      const double reach = 1 + 5 * width / degree;
      EXPECT_NEAR(integral([&](const Position &at) { return relief(at, width); },
                           {180 - 2 * reach, 180 + 2 * reach, 60 - reach, 60 + reach}, 200) /
                      volume,
                  1, 0.03)
          << width;
    }
    // A Gaussian has the peak 1 / (2 pi width^2).
    EXPECT_NEAR(relief(place(180, 59.75), 0.05) * 2 * pi * square(0.05) / volume, 1, 0.3);
  }

  TEST(Relief, FilesSideBySideLeaveNoSeam)
  {
    const AveragedRelief relief({{layer(even_axes(-1.995, -0.995, 200, 200, 0.01, 0.01), level(20)),
                                  layer(even_axes(0.005, -0.995, 200, 200, 0.01, 0.01), level(20)),
                                  layer(globe(1), level(-4000))},
                                 {}});
    for (const double width : {1e-8, 1e-4, 1e-3})
      EXPECT_NEAR(relief(place(0, 0), width), 20, 1e-9);
  }

  TEST(Relief, ALevelGroundStaysLevelAtEveryScaleAndPlace)
  {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> any(0, 1);
    for (unsigned int trial = 0; trial < n_trials(60); ++trial)
    {
      // A region with steps from 10 cm to 100 km, often on a pole or the date line.
      const double step = std::pow(10., -6 * any(random)), side = 19 * step,
                   west = trial % 2 == 0 ? 180 - side / 2 : 360 * any(random),
                   south = std::clamp(300 * any(random) - 150, -90., 90 - side);
      const AveragedRelief relief({{layer(even_axes(west, south, 20, 20, step, step), level(3)),
                                    layer(globe(10), level(3))},
                                   {}});
      for (const double width : {1e-8, 0.31 * step * degree, std::pow(1e-7, any(random)) * 0.3})
        for (const double part : {0., 0.5, 1.})
          EXPECT_NEAR(relief(place(west + part * side, south + part * side), width), 3, 1e-12)
              << trial;
    }
  }

  TEST(Relief, AHugeGridIsReadOnlyWhereAndAsFinelyAsItIsAskedFor)
  {
    const Ground slope = [](const double x, const double y) { return 3 * x + y; };
    const GridAxes axes = even_axes(0, -90, 86400, 43201, 1. / 240, 1. / 240);
    std::size_t n_read = 0;
    const auto read = [&](const GridAxes &points)
    {
      n_read += points.size();
      return values_at(points, slope);
    };
    EXPECT_EQ(ReliefLayer::first_stride(axes), 32U);
    const AveragedRelief relief(
        {{ReliefLayer(axes, 256, values_at(axes.thinned(256), slope), read, false)}, {}});
    EXPECT_NEAR(relief(place(20, 10), 0.04), 70, 0.1);
    EXPECT_EQ(n_read, 0U);
    for (const double width : {1e-8, 3e-4, 1e-3})
    {
      n_read = 0;
      EXPECT_NEAR(relief(place(-0.001, 10), width), 9.997, 1e-5 + 3 * width);
      EXPECT_TRUE(n_read > 0 && n_read < 400000) << n_read;
    }
  }

  TEST(Relief, RandomMosaicsKeepTheirBoundsTheirMeansAndTheirBits)
  {
    for (unsigned int seed = 0; seed < n_trials(20); ++seed)
    {
      std::mt19937 random(seed);
      const auto any = [&](const double low, const double high)
      { return std::uniform_real_distribution<double>(low, high)(random); };
      ReliefMosaic mosaic = {{}, {false}};
      for (const double step : {0.7, 1.5, 3.})
      {
        const double west = any(-360, 360), gaps = any(-0.3, 0.5), height = any(0, 900),
                     south = std::clamp(any(-130, 90), -90., 90 - 29 * step);
        mosaic.layers.push_back(
            layer(even_axes(west, south, seed % 4 == 0 && step == 3 ? 120 : 40, 30, step, step),
                  [&](double, double) { return any(0, 1) < gaps ? NAN : height + any(0, 100); }));
      }
      mosaic.layers.push_back(layer(globe(6), [&](double, double) { return any(0, 100); }));

      const AveragedRelief relief(mosaic), other(mosaic);
      std::vector<std::tuple<Position, double, double>> asked;
      for (const Position &at :
           {place(0, 90), place(180, -90), place(-180, 0), anywhere(random), anywhere(random)})
        for (const double width : {1e-8, any(0.003, 0.02), any(0.02, 0.3)})
        {
          const double value = relief(at, width);
          EXPECT_TRUE(value >= 0 && value <= 1000) << seed << ' ' << value;
          asked.emplace_back(at, width, value);
        }
      std::shuffle(asked.begin(), asked.end(), random);
      for (const auto &[at, width, value] : asked)
        EXPECT_EQ(other(at, width), value) << seed;

      // Both sides place the edges of the files only to a fraction of a cell.
      const auto volume = [&](const double width)
      {
        return integral([&](const Position &at) { return relief(at, width); }, {-180, 180, -90, 90},
                        401);
      };
      EXPECT_NEAR(volume(any(0.03, 0.15)) / volume(1e-8), 1, 0.015) << seed;
    }
  }
} // namespace rkdleg::tests::relief
