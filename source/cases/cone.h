#pragma once

#include "cases/topography.h"

namespace rkdleg::internal
{
  /// The mountain of Williamson's case 5, which is round in longitude and latitude.
  class Cone
  {
  public:
    static void declare_parameters(Parameters &parameters, const std::string &section)
    {
      parameters.declare(section + "/Mountain height", "2000", ParameterType::number(), "In m.");
      parameters.declare(section + "/Mountain radius", "20", ParameterType::number({0, 180, false}),
                         "In degrees.");
      parameters.declare(section + "/Mountain longitude", "270", ParameterType::number({-360, 360}),
                         "In degrees east.");
      parameters.declare(section + "/Mountain latitude", "30", ParameterType::number({-90, 90}),
                         "In degrees north.");
    }

    Cone(Parameters &parameters, const std::string &section)
        : top(parameters.number(section + "/Mountain height")),
          radius(parameters.number(section + "/Mountain radius") * degree),
          longitude(parameters.number(section + "/Mountain longitude") * degree),
          latitude(parameters.number(section + "/Mountain latitude") * degree)
    {
      for (const char *const name : {"height", "radius", "longitude", "latitude"})
        yield_to_topography(parameters, section + "/Mountain " + name);
    }

    double height(const Position &position) const
    {
      const double distance =
          std::sqrt(square(std::remainder(position.longitude - longitude, 2 * pi)) +
                    square(position.latitude - latitude));
      return top * std::max(1 - distance / radius, 0.);
    }

  private:
    double top, radius, longitude, latitude;
  };
} // namespace rkdleg::internal
