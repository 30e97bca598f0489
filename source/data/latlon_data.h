#pragma once

#include "data/grid_values.h"

#include <rkdleg/geometry/position.h>

#include <optional>

namespace rkdleg::internal
{
  /// Values on a grid of meridians and parallels, which need not be evenly spaced.
  struct LatLonData
  {
    /// Both rise, in radians. None is repeated. Periodic longitudes lie in [0, 2 pi).
    std::vector<double> longitudes, latitudes;

    /// With longitude running fastest.
    GridValues values;

    /// Whether the first column follows the last, as in any global grid.
    bool is_periodic = true;

    /// Of a global grid.
    double area_mean() const;
  };

  /// Global data as a function on the sphere, without the detail that the mesh cannot hold.
  ///
  /// A meridian goes on over the pole as the opposite one. There east and north are reversed, so a
  /// component of the wind changes its sign, and the vector is smooth across the pole.
  class LatLonFunction
  {
  public:
    enum class Kind
    {
      orography, ///< averaged with positive weights, so that no new peaks arise
      surface,   ///< averaged to fourth order, so that smooth data keeps its accuracy
      wind       ///< the same, for a component of a vector
    };

    /// Data that is finer than about the resolution is averaged with a Gaussian. Other data is
    /// interpolated with cubics. If the data keeps above a floor, the function can be made to do
    /// so too, with the same mean.
    LatLonFunction(const LatLonData &data, Kind kind, double resolution,
                   std::optional<double> floor = std::nullopt);

    double operator()(const Position &position) const;

    /// The memory that it holds.
    double bytes() const { return values.bytes(); }

  private:
    /// An even grid of n rows between the poles, and 2n columns from longitude 0.
    long n_rows;
    GridValues values;
    double sign_beyond_pole;
    std::optional<double> floor;
  };
} // namespace rkdleg::internal
