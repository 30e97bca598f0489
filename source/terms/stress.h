#pragma once

#include "terms/tracers.h"

namespace rkdleg::internal
{
  /// The wind gains tau / (rho h), from a stress tau on the surface. That would fling a film, so
  /// beside dry land it is tau h / (rho max(h, h0)^2), which is never above tau / (rho h0).
  struct Stress final : Term
  {
    static void declare_parameters(Parameters &parameters);
    explicit Stress(const TermContext &context);

    bool acts() const { return components[0] || components[1]; }
    Need need() const override;
    bool takes_whole_surface() const override { return false; }
    std::vector<TermFormula> formulas() const override;

    /// The directions of east and north, and the tables of the formulas.
    double numbers_per_cell(const Space &space) const override
    {
      return 8 * square(space.basis.n_nodes);
    }

    /// To the east and to the north, in Pa.
    std::array<std::optional<SphereFormula>, 2> components;

    double density = 0;    ///< rho, in kg/m^3
    double full_depth = 0; ///< h0, in m
  };
} // namespace rkdleg::internal
