#pragma once

#include "terms/reading.h"

namespace rkdleg::internal
{
  /// The parameters in Viscosity.
  struct Viscosity
  {
    static void declare_parameters(Parameters &parameters)
    {
      declare_added(parameters, "Viscosity/Wind", ParameterType::number(Range::at_least(0)),
                    "In m^2/s. The wind gains this times a Laplacian that spares rigid rotation.",
                    "0");
      declare_added(parameters, "Viscosity/Surface", ParameterType::number(Range::at_least(0)),
                    "In m^2/s. The depth gains this times the Laplacian of the surface.", "0");
    }

    static Viscosity read(const Parameters &parameters)
    {
      return {added_number(parameters, "Viscosity/Wind"),
              added_number(parameters, "Viscosity/Surface")};
    }

    bool acts() const { return wind > 0 || surface > 0; }

    double wind = 0, surface = 0; ///< m^2/s
  };
} // namespace rkdleg::internal
