#pragma once

#include <rkdleg/geometry/position.h>

#include <array>

namespace rkdleg
{
  /// The fields of the output, under these names, in SI units.
  enum class Field
  {
    surface,
    depth,
    bottom,
    eastward_wind,
    northward_wind,
    vorticity,
    divergence,
    potential_vorticity,

    /// These two need an elliptic solve, and are 0 unless Output/Fields asks for them.
    streamfunction,
    velocity_potential,

    /// The greatest surface while wet, or the bottom where it never was. It is 0 unless the space
    /// is nodal or Output/Fields asks for it.
    highest_surface,

    /// The greatest speed while wet. It is 0 unless Output/Fields asks for it.
    highest_speed,

    /// When the surface first departed from its initial value by Output/Arrival height, or dry land
    /// got wet, and -1 where neither has happened. It is 0 unless Output/Fields asks for it.
    arrival_time
  };

  /// The number of values of Field.
  constexpr unsigned int n_fields = 13;

  /// A field's names and units in the output.
  struct FieldDescription
  {
    const char *name;          ///< as in Output/Fields
    const char *long_name;     ///< in words
    const char *units;         ///< as UDUNITS spells them
    const char *standard_name; ///< of the CF conventions, or empty
  };

  /// How a field is written.
  const FieldDescription &describe(Field field);

  /// The solution at one point. On dry land the surface is the bottom, and the depth, the winds and
  /// all that is derived from them are 0.
  struct Sample
  {
    /// The value of a field.
    double operator[](const Field field) const { return fields[static_cast<unsigned int>(field)]; }

    /// The same, to be set.
    double &operator[](const Field field) { return fields[static_cast<unsigned int>(field)]; }

    Position position; ///< where the sample is
    Vector3 velocity;  ///< m/s
    Vector3 slope;     ///< the gradient of the surface

    /// The area of the cell in m^2, were it everywhere as stretched as here. Times quadrature
    /// weights that add up to 1, it integrates as the scheme does.
    double area;

    std::array<double, n_fields> fields; ///< in the order of Field
  };
} // namespace rkdleg
