#pragma once

#include "terms/tracers.h"

namespace rkdleg::internal
{
  /// The wind gains -g grad P, with the head P = (p / rho + Phi) / g of a pressure and a potential.
  /// To the flow that is a bottom which stands higher by P, and the time loop takes it so. A sea
  /// whose surface is level with P added then rests as exactly as a lake does.
  struct Head final : Term
  {
    static void declare_parameters(Parameters &parameters);
    explicit Head(const TermContext &context);

    bool acts() const { return !parts.empty(); }
    Need need() const override;
    bool takes_whole_surface() const override { return false; }
    std::vector<TermFormula> formulas() const override;
    void check(const Position &position, const std::vector<double> &state) const override;

    /// The ground without the head, the weights of its projection, and the formulas' tables.
    double numbers_per_cell(const Space &space) const override
    {
      return 8 * square(space.storage.n_nodes);
    }

    /// P at time 0, in m, of the parts that do not depend on the state.
    double at_start(const Position &position) const;

    struct Part
    {
      const char *parameter;
      SphereFormula formula;

      /// Turns its value into metres.
      double factor;
    };
    std::vector<Part> parts;
  };
} // namespace rkdleg::internal
