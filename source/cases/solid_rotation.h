#pragma once

#include "base/text.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  /// The north pole, tilted by an angle towards the meridian opposite to `longitude`.
  inline Vector3 tilted_axis(const double tilt, const double longitude = 0)
  {
    return Vector3({-std::sin(tilt) * std::cos(longitude), -std::sin(tilt) * std::sin(longitude),
                    std::cos(tilt)});
  }

  /// A surface with the wind of a rigid rotation about `axis`, at `speed` on its equator.
  inline Flow solid_rotation(const Position &position, const Vector3 &axis, const double speed,
                             const double surface)
  {
    return {surface, speed * (axis * position.north()), -speed * (axis * position.east())};
  }

  /// The same, with the surface that balances it if the planet turns about the same axis.
  inline Flow balanced_rotation(const Planet &planet, const Position &position, const Vector3 &axis,
                                const double speed, const double equator_surface)
  {
    const double drop = (planet.radius * planet.rotation_rate + speed / 2) * speed / planet.gravity;
    return solid_rotation(position, axis, speed,
                          equator_surface - drop * square(axis * position.unit));
  }

  /// The time in which the winds of the standard tests go around the planet, in s.
  constexpr double circuit_time = 12 * day;

  /// The speed on the equator that this takes, in m/s.
  inline double circuit_speed(const Planet &planet)
  {
    return 2 * pi * planet.radius / circuit_time;
  }

  /// For a case whose formulas divide by the rotation rate.
  inline const Planet &turning_planet(const CaseContext &context, const std::string &case_name)
  {
    if (!(context.planet.rotation_rate > 0))
      context.parameters.reject("Planet/Rotation rate",
                                "but the case " + case_name +
                                    " needs a planet that turns eastward. Write a positive rate, "
                                    "such as the Earth's 7.292e-5.");
    return context.planet;
  }

  /// Reads a speed, for which "auto" is once around the planet in 12 days.
  inline double rotation_speed(const CaseContext &context, const std::string &name)
  {
    if (context.parameters.is(name, "auto"))
      context.parameters.resolve(name, exact_text(circuit_speed(context.planet)));
    return context.parameters.number(name);
  }
} // namespace rkdleg::internal
