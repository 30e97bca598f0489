#pragma once

#include "input/parameter_use.h"
#include "terms/tracers.h"

namespace rkdleg::internal
{
  /// The depth gains (equilibrium - h - b) / T.
  struct Relaxation final : Term
  {
    static constexpr const char *time_name = "Sources/Relaxation time",
                                *equilibrium_name = "Sources/Equilibrium surface",
                                *added_mass_name = "Sources/Added mass";

    static void declare_parameters(Parameters &parameters)
    {
      declare_added(parameters, time_name, ParameterType::duration(),
                    "The depth gains (Equilibrium surface - surface) over this time; 0 is off.",
                    "0");
      declare_added(parameters, equilibrium_name, ParameterType::text(),
                    "A formula, in m. The relaxation needs it.", "none");
      declare_added(parameters, added_mass_name, ParameterType::choice({"moving", "at rest"}),
                    "Whether the water that the relaxation adds is moving with the wind, or is at "
                    "rest and so slows it.",
                    "moving");
    }

    explicit Relaxation(const TermContext &context)
        : rate(added_rate(context.parameters, time_name))
    {
      Parameters &parameters = context.parameters;
      if (!acts())
      {
        for (const char *const name : {equilibrium_name, added_mass_name})
          if (is_stated(parameters, name))
            set_aside(parameters, name, "Sources/Relaxation time is 0");
        return;
      }
      if (!is_stated(parameters, equilibrium_name) || parameters.is(equilibrium_name, "none"))
        parameters.reject(time_name,
                          "but there is nothing to relax to. Set Sources/Equilibrium surface to a "
                          "formula, such as 5000 + 100 * cos(lat).");
      equilibrium.emplace(parameters, equilibrium_name, context.planet,
                          context.tracers.state_names());
      adds_mass_at_rest =
          is_stated(parameters, added_mass_name) && parameters.choice(added_mass_name) == "at rest";
    }

    bool acts() const { return rate > 0; }
    bool adds_water() const override { return true; }
    std::vector<TermFormula> formulas() const override { return {{&*equilibrium, true}}; }

    Need need() const override
    {
      return {Feature::sources, "relaxation", time_name, "set Sources/Relaxation time to 0"};
    }

    void limit_step(StepRule &rule, const StepContext &context) const override
    {
      context.resolve_decay(rule, rate);
    }

    /// The bottom, and the tables of the formula.
    double numbers_per_cell(const Space &space) const override
    {
      return 3 * square(space.basis.n_nodes);
    }

    double rate; ///< 1 / T, in 1/s

    /// In m.
    std::optional<SphereFormula> equilibrium;

    /// Whether the water that it adds has no momentum.
    bool adds_mass_at_rest = false;
  };
} // namespace rkdleg::internal
