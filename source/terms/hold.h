#pragma once

#include "input/parameter_use.h"
#include "terms/term.h"

namespace rkdleg::internal
{
  /// The flow loses the whole rate that the case's background has at time 0, so that the
  /// background is a steady state of the scheme.
  struct Hold final : Term
  {
    static constexpr const char *name = "Sources/Hold";

    static void declare_parameters(Parameters &parameters)
    {
      declare_added(parameters, name, ParameterType::choice({"none", "background"}),
                    "background takes away the discrete tendency of the case's background, with "
                    "its sources at time 0, so that it stays steady. The background is the jet "
                    "without its bump for galewsky, and else the initial state.",
                    "none");
    }

    explicit Hold(const TermContext &context) : is_on(is_on_in(context.parameters)) {}

    static bool is_on_in(const Parameters &parameters)
    {
      return is_stated(parameters, name) && parameters.choice(name) == "background";
    }

    bool acts() const { return is_on; }
    bool adds_water() const override { return true; }
    bool may_rain() const override { return false; }

    Need need() const override
    {
      return {Feature::sources, "held background", name, "set Sources/Hold to none"};
    }

    /// The rate, the background's mass or momentum, and its Solution while that rate is found.
    double numbers_per_cell(const Space &space) const override { return 10 * space.basis.n_modes; }

    bool is_on;
  };
} // namespace rkdleg::internal
