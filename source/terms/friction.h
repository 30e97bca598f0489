#pragma once

#include "terms/tracers.h"

namespace rkdleg::internal
{
  /// The wind gains -(1 / T + g n^2 |u| / h^(4/3) + C |u| / h) u: a linear drag, Manning's friction
  /// and a quadratic drag. They are implicit where they are stiff, and so do not limit the step.
  struct Friction final : Term
  {
    /// A number, or a formula.
    struct Coefficient
    {
      Coefficient(const TermContext &context, const char *name);

      bool acts() const { return number > 0 || formula; }

      double number = 0;
      std::optional<SphereFormula> formula;
    };

    static void declare_parameters(Parameters &parameters);
    explicit Friction(const TermContext &context);

    bool acts() const { return drag_rate > 0 || is_quadratic(); }
    bool is_quadratic() const { return manning.acts() || quadratic_drag.acts(); }
    bool takes_whole_surface() const override { return false; }
    Need need() const override;
    bool drives_flow() const override { return false; }
    std::vector<TermFormula> formulas() const override;

    /// The bottom, and the tables of the formulas.
    double numbers_per_cell(const Space &space) const override
    {
      return formulas().empty() ? 0 : 3 * square(space.basis.n_nodes);
    }

    double drag_rate;           ///< 1 / T, in 1/s
    Coefficient manning;        ///< n, in s/m^(1/3)
    Coefficient quadratic_drag; ///< C

    /// Whether a coefficient may jump with the state, so that the steps must follow the friction.
    bool is_sharp = false;
  };
} // namespace rkdleg::internal
