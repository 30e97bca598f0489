#pragma once

#include "input/parameter_use.h"
#include "terms/term.h"

namespace rkdleg::internal
{
  /// The wind gains -(1 / T + g n^2 |u| / h^(4/3)) u: a linear drag, and Manning's friction.
  struct Friction final : Term
  {
    static constexpr const char *drag_name = "Sources/Drag time", *manning_name = "Sources/Manning";

    static void declare_parameters(Parameters &parameters)
    {
      declare_added(parameters, drag_name, ParameterType::duration(),
                    "The time in which a linear drag slows the wind by the factor e; 0 is off.",
                    "0");
      declare_added(parameters, manning_name, ParameterType::number(Range::at_least(0)),
                    "The n of the bottom's friction, in s/m^(1/3). A sea floor has about 0.025.",
                    "0");
    }

    explicit Friction(const TermContext &context)
        : drag_rate(added_rate(context.parameters, drag_name)),
          roughness(context.planet.gravity * square(added_number(context.parameters, manning_name)))
    {
    }

    bool acts() const { return drag_rate > 0 || roughness > 0; }

    Need need() const override
    {
      const std::string name = drag_rate > 0 ? drag_name : manning_name;
      return {Feature::sources, "friction", name, "set " + name + " to 0"};
    }

    void limit_step(StepRule &rule, const StepContext &context) const override
    {
      context.resolve_decay(rule, drag_rate);

      // Manning's rate grows without bound in a film. Beside dry land it is capped instead.
      if (!context.has_dry_land)
        rule.friction = 4 * context.courant_number * roughness;
    }

    double drag_rate; ///< 1 / T, in 1/s
    double roughness; ///< g n^2, in m^(1/3)
  };
} // namespace rkdleg::internal
