// The values of a data field at one time, as a function on the sphere.
#pragma once

#include "data/latlon_data.h"

#include <map>
#include <memory>

namespace rkdleg::internal
{
  /// Between its points it is a cubic, which falls back to a straight line beside a jump, and is
  /// not negative unless the data is. A LatLonFunction would take longer to make than a run takes
  /// to go from one slice to the next, and would overshoot a mask.
  class FieldSlice
  {
  public:
    /// The data has no gaps. `outside` is the value beyond a grid that is not global.
    FieldSlice(LatLonData data, bool is_global, double outside);
    ~FieldSlice();

    /// For nodes that are `spacing` apart, in radians. Finer data is averaged to about that.
    double operator()(double longitude, double latitude, double spacing) const;

  private:
    struct Grid;
    const Grid &grid_for(double spacing) const;

    double outside, floor;
    std::unique_ptr<const Grid> whole;

    /// By the spacing that they are for. They are made when they are first asked for.
    mutable std::map<double, std::unique_ptr<const Grid>> averaged;
    mutable std::pair<double, const Grid *> last = {0, nullptr};
  };
} // namespace rkdleg::internal
