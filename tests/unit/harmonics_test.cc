#include "data/fine_grid.h"

#include <gtest/gtest.h>

#include <random>

namespace rkdleg::internal::harmonics_test
{
  /// The largest error of the wind whose streamfunction is cos^l(lat) cos(l lon), over its speed.
  /// That wave is the shortest of its degree, and at l = 1 it blows across the poles.
  template <typename Number, unsigned int width>
  double error_of_wave(const unsigned int l, const double points_per_wave)
  {
    // The harmonic of the order l is (-1)^l c cos^l(lat) exp(i l lon).
    double c = std::sqrt((2 * l + 1) / (4 * pi));
    for (unsigned int k = 1; k <= l; ++k)
      c *= -std::sqrt((2 * k - 1.) / (2 * k));
    WindHarmonics wind(l);
    wind.curl(l, l) = std::sqrt(l * (l + 1.)) / (2 * c);

    const FineGrid<Number, width> grid(static_cast<unsigned int>(points_per_wave * l));
    const std::vector<double> values = wind.on(grid.rings());
    const std::array fields = {grid.with_margins(values.data(), -1),
                               grid.with_margins(&values[values.size() / 2], -1)};
    std::vector<Position> points = {{0.3, pi / 2}, {-pi, -pi / 2}, {-1e-17, 0.}, {pi, 0.1}};
    std::mt19937 engine(l);
    std::uniform_real_distribution<double> angle(-pi / 2, pi / 2);
    while (points.size() < 200)
      points.emplace_back(2 * angle(engine), angle(engine));

    double worst = 0;
    for (const Position &point : points)
    {
      const auto [u, v] = grid.at(fields, grid.place_of(point));
      const double size = std::pow(std::cos(point.latitude), l - 1), phase = l * point.longitude;
      worst = std::max(worst, std::hypot(u / l - size * point.unit[2] * std::cos(phase),
                                         v / l + size * std::sin(phase)));
    }
    return worst;
  }

  TEST(FineGrid, HoldsAWaveAsWellAsTheCaseAndTheStirringSay)
  {
    for (const unsigned int l : {1, 2, 7, 22, 64})
    {
      EXPECT_LT((error_of_wave<double, 12>(l, 10 + 80. / l)), 2e-7) << l;
      EXPECT_LT((error_of_wave<float, 8>(l, 6.5)), 1e-3) << l;
    }
  }
} // namespace rkdleg::internal::harmonics_test
