// The parameters in Tracers, with the case's own tracers.
#pragma once

#include "terms/term.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  constexpr unsigned int max_tracers = 32;

  /// A mixing ratio q. The scheme carries Lambda h q.
  struct Tracer
  {
    bool is_bounded() const { return std::isfinite(low); }

    /// From the range of its values. Of that, a source leaves only that they are not negative.
    void bound_by(const double least, const double most)
    {
      low = !has_source ? least : least >= 0 ? 0 : -HUGE_VAL;
      high = has_source ? HUGE_VAL : most;
    }

    std::string name;

    /// Null for a tracer of the case.
    std::shared_ptr<const SphereFormula> initial = {};

    /// Whether a source changes it, or did before the run was resumed.
    bool has_source = false;

    /// What the limiter keeps it within. find_tracer_bounds() sets them.
    double low = -std::numeric_limits<double>::infinity(),
           high = std::numeric_limits<double>::infinity();
  };

  /// Unlike the other terms, the tracers have unknowns of their own.
  class Tracers final : public Term
  {
  public:
    static void declare_parameters(Parameters &parameters);

    /// None.
    Tracers() = default;

    /// The case must outlive them. No tracer may have one of the `taken` names.
    Tracers(Parameters &parameters, const Planet &planet, const Case &flow_case,
            const std::vector<std::string> &taken);

    /// Reads Tracers/Sources: each tracer's Dq/Dt, if it has one. It marks those that do.
    std::vector<std::optional<SphereFormula>> read_sources(Parameters &parameters,
                                                           const Planet &planet);

    Need need() const override;
    bool is_source() const override { return has_sources(); }
    bool acts_on_flow() const override { return false; }
    void limit_step(StepRule &rule, const StepContext &context) const override;
    double numbers_per_cell(const Space &space) const override;

    unsigned int size() const { return all.size(); }
    std::vector<std::string> names() const;
    bool has_sources() const
    {
      return std::any_of(all.begin(), all.end(), std::mem_fn(&Tracer::has_source));
    }

    /// The variables of a source's formula besides the position and the time: h, b, u, v and then
    /// the tracers.
    std::vector<std::string> state_names() const;

    /// The places among those: of the bottom, and of an unknown.
    static constexpr unsigned int bottom_variable = 1;
    static unsigned int variable_of(const unsigned int unknown)
    {
      return unknown == 0 ? 0 : unknown + 1;
    }

    /// At time 0, and wherever is_exact(). Throws an InputError if it is not finite.
    double value(unsigned int tracer, const Position &position, double time) const;

    /// The value at time 0, or 0 where that fails.
    double value_or_zero(unsigned int tracer, const Position &position) const;

    bool is_exact(unsigned int tracer, double time) const;

    /// For a tracer that a caller has given values in this range. It leaves its group.
    void set_range(unsigned int tracer, double least, double most);

    /// Takes what has been found out about the same tracers, which were made from other data.
    void take_bounds_of(const Tracers &other);

    /// The case's come first.
    std::vector<Tracer> all;

    /// Whether Tracers/Limiter is bounds.
    bool keeps_bounds = false;

    /// The bounded tracers, in sets that are limited alike, since a linear relation ties them
    /// together at the start. Most sets have one member.
    std::vector<std::vector<unsigned int>> groups;

  private:
    /// The items of a parameter that has a formula for each tracer of Tracers/Names.
    std::vector<ListItem> formulas_in(const Parameters &parameters, const std::string &name,
                                      bool may_be_none) const;

    const Case *flow_case = nullptr;
    unsigned int n_of_case = 0;
    bool are_formulas_exact = false;
  };
} // namespace rkdleg::internal
