// The parameters in Sources.
#pragma once

#include "terms/tracers.h"

#include <rkdleg/physics/source.h>

namespace rkdleg::internal
{
  struct Sources
  {
    static void declare_parameters(Parameters &parameters);

    /// None.
    Sources() = default;

    /// Marks the tracers that a source in C++ changes.
    Sources(Parameters &parameters, const Planet &planet, Tracers &tracers);

    /// The first parameter that acts on the depth or the wind, if any does. What those of
    /// Sources/Names act on is not known.
    std::optional<std::string> first_on_flow() const;

    /// The sum of 1 over each time scale but that of Manning, in 1/s.
    double damping_rate() const;

    /// Tendencies, in the variables of Tracers::state_names().
    std::optional<SphereFormula> depth, eastward_wind, northward_wind;

    /// The surface that the relaxation draws towards, in the same variables. It is empty if that
    /// is off.
    std::optional<SphereFormula> equilibrium;

    double relaxation_rate = 0, drag_rate = 0; ///< 1/s

    /// 1 over the shortest time scale of the formulas, with the tracers', in 1/s.
    double formula_rate = 0;

    /// Whether the water that the relaxation adds has no momentum.
    bool adds_mass_at_rest = false;

    /// The wind gains -g n^2 |u| u / h^(4/3), with this n in s/m^(1/3).
    double manning = 0;

    /// Whether the tendency of the case's background is taken away.
    bool holds_background = false;

    /// Those of Sources/Names.
    std::vector<std::unique_ptr<Source>> named;
  };
} // namespace rkdleg::internal
