#pragma once

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  /// The depth that balances an eastward wind which depends on the latitude alone.
  class ZonalJet
  {
  public:
    /// The wind, in m/s, is a function of the latitude. It blows between the latitudes `south` and
    /// `north`, where it must vanish smoothly.
    ZonalJet(const Planet &planet, double south, double north, std::function<double(double)> wind);

    double wind(double latitude) const;

    /// How far the depth lies below that at the south pole, in m.
    double drop(double latitude) const;

    /// The mean of drop() over the sphere.
    double mean_drop() const { return area_mean; }

  private:
    /// How fast the depth falls with latitude.
    double slope(double latitude) const;

    /// By the two-point Gauss rule, within one strip.
    double drop_between(double from, double to) const;

    static constexpr unsigned int n_strips = 4096;

    Planet planet;
    double south, north, strip;
    std::function<double(double)> profile;

    /// The drop at the southern edge of each strip.
    std::vector<double> drops;
    double area_mean = 0;
  };
} // namespace rkdleg::internal
