#include "cases/zonal_jet.h"

namespace rkdleg::internal
{
  ZonalJet::ZonalJet(const Planet &planet, const double south, const double north,
                     std::function<double(double)> wind)
      : planet(planet), south(south), north(north), strip((north - south) / n_strips),
        profile(std::move(wind)), drops(1)
  {
    // Integrating by parts, the mean drop is the integral of its slope times (1 - sin) / 2. The
    // trapezoidal rule is exact to round-off for that, as the derivatives vanish at the edges.
    for (unsigned int k = 0; k < n_strips; ++k)
    {
      const double latitude = south + k * strip;
      drops.push_back(drops.back() + drop_between(latitude, latitude + strip));
      area_mean += strip * slope(latitude) * (1 - std::sin(latitude)) / 2;
    }
  }

  double ZonalJet::wind(const double latitude) const
  {
    return latitude > south && latitude < north ? profile(latitude) : 0;
  }

  double ZonalJet::drop(const double latitude) const
  {
    const double within = std::clamp(latitude, south, north);
    const auto k = static_cast<unsigned int>((within - south) / strip);
    AssertIndexRange(k, drops.size());
    return drops[k] + drop_between(south + k * strip, within);
  }

  double ZonalJet::slope(const double latitude) const
  {
    const double u = wind(latitude);
    return u * std::sin(latitude) *
           (2 * planet.rotation_rate * planet.radius + u / std::cos(latitude)) / planet.gravity;
  }

  double ZonalJet::drop_between(const double from, const double to) const
  {
    const double middle = (from + to) / 2, half = (to - from) / 2, offset = half / std::sqrt(3.);
    return half * (slope(middle - offset) + slope(middle + offset));
  }
} // namespace rkdleg::internal
