#pragma once

#include "input/parameter_use.h"
#include "terms/term.h"

namespace rkdleg::internal
{
  /// The wind gains a Laplacian that spares rigid rotation, and the depth that of the surface.
  struct Viscosity final : Term
  {
    static constexpr const char *wind_name = "Viscosity/Wind", *surface_name = "Viscosity/Surface";

    static void declare_parameters(Parameters &parameters)
    {
      declare_added(parameters, wind_name, ParameterType::number(Range::at_least(0)),
                    "In m^2/s. The wind gains this times a Laplacian that spares rigid rotation.",
                    "0");
      declare_added(parameters, surface_name, ParameterType::number(Range::at_least(0)),
                    "In m^2/s. The depth gains this times the Laplacian of the surface.", "0");
    }

    explicit Viscosity(const TermContext &context)
        : wind(added_number(context.parameters, wind_name)),
          surface(added_number(context.parameters, surface_name))
    {
    }

    bool acts() const { return wind > 0 || surface > 0; }
    bool is_source() const override { return false; }
    bool drives_flow() const override { return false; }
    bool takes_whole_surface() const override { return surface > 0; }

    Need need() const override
    {
      const std::string name = wind > 0 ? wind_name : surface_name,
                        both = wind > 0 && surface > 0 ? name + " and " + surface_name : name;
      return {Feature::viscosity, "viscosity", name, "set " + both + " to 0"};
    }

    void limit_step(StepRule &rule, const StepContext &context) const override
    {
      context.resolve_diffusion(rule, std::max(wind, surface));
    }

    /// The gradients and the bottom at the nodes, and two copies of up to seven fields on the
    /// sides.
    double numbers_per_cell(const Space &space) const override
    {
      return 5 * square(space.basis.n_nodes) + 56 * space.basis.n_nodes;
    }

    double wind, surface; ///< m^2/s
  };
} // namespace rkdleg::internal
