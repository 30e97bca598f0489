#pragma once

#include "terms/tracers.h"

#include <rkdleg/physics/source.h>

namespace rkdleg::internal
{
  /// The tendencies that a user or a case has written: formulas, sources in C++, and the case's
  /// water.
  class UserSources final : public Term
  {
  public:
    /// Of the formulas for the depth and the two winds.
    static constexpr std::array<const char *, 3> formula_names = {
        "Sources/Depth", "Sources/Eastward wind", "Sources/Northward wind"};

    static void declare_parameters(Parameters &parameters);
    explicit UserSources(const TermContext &context);

    bool acts() const { return !formulas().empty() || !named.empty() || has_case_water; }
    Need need() const override;
    bool adds_water() const override { return tendencies[0] || !named.empty() || has_case_water; }
    bool acts_on_flow() const override { return first_formula_on_flow() != nullptr; }
    bool drives_flow() const override { return acts_on_flow() || adds_water(); }
    std::vector<TermFormula> formulas() const override;
    void limit_step(StepRule &rule, const StepContext &context) const override;

    /// The directions of east and north, and the tables of a few formulas.
    double numbers_per_cell(const Space &space) const override
    {
      return 8 * square(space.basis.n_nodes);
    }

    /// Whether an unknown's tendency may change during a run.
    bool may_vary(unsigned int unknown) const;

    /// Only an unknown that acts on itself, or on another that acts back, can decay or swing. These
    /// are the pairs (i, j) for which each one's formula uses the other, in order.
    std::vector<std::array<unsigned int, 2>> feedbacks;

    /// For each unknown: of the depth in m/s, of the two winds in m/s^2, and each tracer's Dq/Dt.
    std::vector<std::optional<SphereFormula>> tendencies;

    /// Those of Sources/Names.
    std::vector<std::unique_ptr<Source>> named;

    /// Whether the depth gains Case::water_source().
    bool has_case_water;

  private:
    /// Its parameter, or null.
    const char *first_formula_on_flow() const;
  };
} // namespace rkdleg::internal
