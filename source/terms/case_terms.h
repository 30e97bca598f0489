// The terms that a case brings along, and that have no parameters.
#pragma once

#include "terms/term.h"

namespace rkdleg::internal
{
  /// The wind gains Case::forcing().
  struct CaseForcing final : Term
  {
    static void declare_parameters(Parameters &) {}
    explicit CaseForcing(const TermContext &context) : flow_case(context.flow_case) {}

    bool acts() const { return flow_case.is_forced() && !flow_case.prescribes_wind(); }
    bool is_source() const override { return false; }
    Need need() const override { return {Feature::case_forcing, "forcing", "Case/Name", ""}; }

    const Case &flow_case;
  };

  /// Case::prescribed_wind() takes the place of the equation of momentum.
  struct PrescribedWind final : Term
  {
    static void declare_parameters(Parameters &) {}
    explicit PrescribedWind(const TermContext &context) : flow_case(context.flow_case) {}

    bool acts() const { return flow_case.prescribes_wind(); }
    bool is_source() const override { return false; }
    bool acts_on_flow() const override { return false; }
    bool drives_flow() const override { return true; }

    Need need() const override
    {
      return {Feature::prescribed_wind, "prescribed wind", "Case/Name", ""};
    }

    /// The wind may be calm now and blow later, so the case's usual duration has 50 steps or more.
    void limit_step(StepRule &rule, const StepContext &context) const override
    {
      rule.least = context.courant_number * 50 / flow_case.usual_duration();
    }

    const Case &flow_case;
  };
} // namespace rkdleg::internal
