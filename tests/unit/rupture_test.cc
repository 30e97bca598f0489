#include "cases/rupture.h"
#include "support.h"

namespace rkdleg::internal::rupture_test
{
  constexpr double radius = 6371e3;

  /// Goes along a great circle, and gives the bearing there too.
  std::pair<Position, double> travel(const Position &start, const double bearing,
                                     const double distance)
  {
    const Vector3 way = std::sin(bearing) * start.east() + std::cos(bearing) * start.north();
    const double arc = distance / radius;
    const Position end(std::cos(arc) * start.unit + std::sin(arc) * way);
    const Vector3 onward = std::cos(arc) * way - std::sin(arc) * start.unit;
    return {end, std::atan2(onward * end.east(), onward * end.north())};
  }

  /// Each piece has the strike that runs parallel to the whole's, which is not the same angle.
  std::vector<PlacedFault> pieces_of(const Subfault &whole, const int n_along, const int n_down,
                                     const std::function<double()> &slip)
  {
    std::vector<PlacedFault> pieces;
    pieces.reserve(n_along * n_down);
    for (int j = 0; j < n_down; ++j)
      for (int i = 0; i < n_along; ++i)
      {
        const double along = whole.length * ((i + 0.5) / n_along - 0.5),
                     down = whole.width * j / n_down, across = down * std::cos(whole.dip),
                     turn = std::atan2(across, along);
        const auto [place, bearing] = travel({whole.longitude, whole.latitude}, whole.strike + turn,
                                             std::hypot(along, across));
        pieces.emplace_back(Subfault{place.longitude, place.latitude,
                                     whole.depth + down * std::sin(whole.dip),
                                     whole.length / n_along, whole.width / n_down, bearing - turn,
                                     whole.dip, whole.rake, slip()},
                            FaultPoint::top_edge, radius);
      }
    return pieces;
  }

  Vector3 somewhere_around(const Subfault &fault, const double distance, Random &random)
  {
    return travel({fault.longitude, fault.latitude}, random(0, 2 * pi), random(0, distance))
        .first.unit;
  }

  TEST(Rupture, GivesChilesRectangleFromAThousandPieces)
  {
    const Subfault chile = {-72.668 * degree, -35.826 * degree, 35e3,         450e3, 100e3,
                            16 * degree,      14 * degree,      104 * degree, 15};
    const PlacedFault whole(chile, FaultPoint::top_edge, radius);
    const Rupture rupture(pieces_of(chile, 50, 20, [] { return 15; }), radius);
    Random random;
    double worst = 0;
    for (unsigned int k = 0; k < 3000; ++k)
    {
      const Vector3 point = somewhere_around(chile, 400e3, random);
      worst = std::max(worst, std::abs(rupture.uplift(point) - whole.uplift(point)));
    }
    RecordProperty("worst", std::to_string(worst));
    EXPECT_LT(worst, 1e-3);
  }

  /// At a pole, on an edge and at a corner of the cube, and anywhere. Half break the surface.
  TEST(Rupture, IsTheSumOfItsFaultsInAnyOrderOfAsking)
  {
    Random random;
    const std::vector<std::pair<double, double>> places = {
        {0, 90}, {45, 0}, {-135, -35.26}, {180, 0}, {random(0, 360), random(-90, 90)}, {77, 60}};
    double worst = 0;
    for (std::size_t k = 0; k < places.size(); ++k)
    {
      const Subfault whole = {
          places[k].first * degree, places[k].second * degree, k % 2 == 0 ? 0 : random(0, 20e3),
          random(50e3, 600e3),      random(20e3, 200e3),       random(0, 2 * pi),
          random(0.1, pi / 2),      random(0, 2 * pi)};
      const Rupture rupture(pieces_of(whole, 12, 6, [&] { return random(0, 20); }), radius),
          reversed(rupture.faults, radius);
      std::vector<Vector3> points(1500);
      for (std::size_t q = 0; q < points.size(); ++q)
        points[q] = somewhere_around(whole, q % 5 == 0 ? pi * radius : whole.length, random);
      for (auto point = points.rbegin(); point != points.rend(); ++point)
        reversed.uplift(*point);
      for (const Vector3 &point : points)
      {
        double sum = 0;
        for (const PlacedFault &fault : rupture.faults)
          sum += fault.uplift(point);
        ASSERT_NEAR(rupture.uplift(point), sum, 3e-4) << k << ": " << point;
        ASSERT_EQ(rupture.uplift(point), reversed.uplift(point));
        worst = std::max(worst, std::abs(rupture.uplift(point) - sum));
      }
    }
    RecordProperty("worst", std::to_string(worst));
  }
} // namespace rkdleg::internal::rupture_test
