#include "cases/sphere_formula.h"
#include "input/parameter_use.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// How much the formula's finite values differ over the globe, if only its angles vary. They
    /// are given in `unit`s, and longitudes start at `west`. The points avoid round numbers.
    double spread_of(const Formula &formula, const double unit, const double west)
    {
      double low = std::numeric_limits<double>::infinity(), high = -low;
      for (int row = 0; row < 90; ++row)
        for (int column = 0; column < 180; ++column)
          if (const double value = formula({(west + (2 * column + 0.87) * degree) / unit,
                                            (2 * row - 89.13) * degree / unit, 0.48, 0.6, 0.64, 0});
              std::isfinite(value))
            std::tie(low, high) = std::pair(std::min(low, value), std::max(high, value));
      return std::max(high - low, 0.);
    }
  } // namespace

  SphereFormula::SphereFormula(Parameters &parameters, const std::string &name,
                               const Planet &planet)
      : formula(parameters, name, {"lon", "lat", "x", "y", "z", "t"},
                {{"pi", pi},
                 {"R", planet.radius},
                 {"g", planet.gravity},
                 {"Omega", planet.rotation_rate}})
  {
    if (!formula.uses("lon") && !formula.uses("lat"))
      return;
    // Both bounds are needed, since a polynomial grows in degrees without being meant so.
    const double own = spread_of(formula, 1, -pi);
    const auto is_lost = [&](const double unit, const double west)
    { return own < 1e-5 && own < 1e-6 * spread_of(formula, unit, west); };
    if (is_lost(1, 0))
      note_doubt(parameters, name,
                 "which hardly varies, since lon runs from -pi to pi. Subtract 2*pi from "
                 "longitudes beyond pi.");
    else if (is_lost(degree, 0) || is_lost(degree, -pi))
      note_doubt(parameters, name,
                 "which hardly varies, since lon and lat are in radians, with lon from -pi to pi. "
                 "Write 30*pi/180 for 30 degrees.");
  }
} // namespace rkdleg::internal
