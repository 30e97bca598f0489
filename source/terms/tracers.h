// The parameters in Tracers, with the case's own tracers.
#pragma once

#include "cases/sphere_formula.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  constexpr unsigned int max_tracers = 32;

  /// A mixing ratio q. The scheme carries Lambda h q.
  struct Tracer
  {
    bool is_bounded() const { return std::isfinite(low); }

    std::string name;

    /// Empty for a tracer of the case.
    std::optional<SphereFormula> initial = {};

    /// Dq/Dt, in the variables of Tracers::state_names().
    std::optional<SphereFormula> source = {};

    /// Whether that or a source in C++ changes it, or did before the run was resumed.
    bool has_source = false;

    /// What the limiter keeps it within. find_tracer_bounds() sets them.
    double low = -std::numeric_limits<double>::infinity(),
           high = std::numeric_limits<double>::infinity();
  };

  class Tracers
  {
  public:
    static void declare_parameters(Parameters &parameters);

    /// None.
    Tracers() = default;

    /// The case must outlive them. No tracer may have one of the `taken` names.
    Tracers(Parameters &parameters, const Planet &planet, const Case &flow_case,
            const std::vector<std::string> &taken);

    unsigned int size() const { return all.size(); }
    std::vector<std::string> names() const;
    bool has_sources() const
    {
      return std::any_of(all.begin(), all.end(), std::mem_fn(&Tracer::has_source));
    }

    /// The variables of a source's formula besides the position and the time: h, b, u, v and then
    /// the tracers.
    std::vector<std::string> state_names() const;

    /// At time 0, and wherever is_exact(). Throws an InputError if it is not finite.
    double value(unsigned int tracer, const Position &position, double time) const;

    /// The value at time 0, or 0 where that fails.
    double value_or_zero(unsigned int tracer, const Position &position) const;

    bool is_exact(unsigned int tracer, double time) const;

    /// The case's come first.
    std::vector<Tracer> all;

    /// Whether Tracers/Limiter is bounds.
    bool has_limiter = false;

    /// The bounded tracers, in sets that are limited alike, since a linear relation ties them
    /// together at the start. Most sets have one member.
    std::vector<std::vector<unsigned int>> groups;

  private:
    void read_formulas(Parameters &parameters, const Planet &planet);

    const Case *flow_case = nullptr;
    unsigned int n_of_case = 0;
    bool are_formulas_exact = false;
  };
} // namespace rkdleg::internal
