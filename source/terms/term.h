// A term is anything that a run adds to the plain shallow water equations. Its class in this folder
// owns its parameters, its needs, its limit on the step and its memory. Its arithmetic is in
// loop/term_kernels/. doc/guide/new_term.md follows one from its formula to its test.
#pragma once

#include "cases/sphere_formula.h"
#include "space/space.h"
#include "time/step_rule.h"

#include <rkdleg/cases/case.h>
#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// What a run may ask of its method and its space. config/combinations.cc says who has what.
  enum class Feature
  {
    case_forcing,
    sources,
    viscosity,
    tracers,
    prescribed_wind,
    /// Any term that only the time loop of the method dg has.
    other_terms,

    // These are no terms.
    limiter,
    filter,
    fields_with_memory,
    single_precision,
    refinement,
    local_steps,
    several_ranks,
    published_form,
    all_vertex_states
  };

  /// A feature that a run asks for, with the words for a refusal.
  struct Need
  {
    Feature feature;

    /// What follows "has no", such as "viscosity".
    std::string what;

    /// The parameter that asks for it.
    std::string parameter;

    /// How to do without it, such as "set Viscosity/Wind to 0". It is empty if the case needs it.
    std::string cure;
  };

  /// What a term's limit on the step may depend on.
  struct StepContext
  {
    const Space &space;
    const Integrator &integrator;
    bool has_dry_land;

    /// The Courant number that "auto" stands for, and the one at which waves turn unstable.
    double courant_number, stability_limit;

    /// Keeps the automatic step below half the time scale 1 / rate, so that a decay is accurate as
    /// well as stable.
    void resolve_decay(StepRule &rule, const double rate) const
    {
      rule.damping += 2 * courant_number * rate;
    }

    /// Keeps the step stable under the interior penalty method, for a diffusivity in m^2/s.
    void resolve_diffusion(StepRule &rule, double diffusivity) const;
  };

  /// A formula of a term, in the variables of Tracers::state_names().
  struct TermFormula
  {
    const SphereFormula *formula;

    /// Whether it has an effect on dry land, and so must be finite there.
    bool counts_on_land;
  };

  class Term
  {
  public:
    virtual ~Term() = default;

    virtual Need need() const = 0;

    /// Whether it can make features that the initial state does not have.
    virtual bool is_source() const { return true; }

    /// Whether it may give the flow energy.
    virtual bool drives_flow() const { return acts_on_flow(); }

    /// Whether it may change the mass of the fluid.
    virtual bool adds_water() const { return false; }

    /// Whether it may wet a sphere that is all dry.
    virtual bool may_rain() const { return adds_water(); }

    /// Whether it is known to change the depth or the wind, which a prescribed wind forbids.
    virtual bool acts_on_flow() const { return true; }

    /// Whether it takes the surface itself, and not its height over Problem::datum.
    virtual bool takes_whole_surface() const { return is_source(); }

    virtual std::vector<TermFormula> formulas() const { return {}; }

    /// Throws an InputError if it cannot work with the initial state of a wet place, which is in
    /// the order of Tracers::state_names().
    virtual void check(const Position &, const std::vector<double> & /*state*/) const {}

    /// Adds what it takes of the Courant number.
    virtual void limit_step(StepRule &, const StepContext &) const {}

    /// What the time loop keeps for it in each cell, in doubles.
    virtual double numbers_per_cell(const Space &) const { return 0; }
  };

  class Tracers;

  /// What a term is read from.
  struct TermContext
  {
    Parameters &parameters;
    const Planet &planet;
    const Case &flow_case;

    /// A term marks those that it changes.
    Tracers &tracers;
  };

  /// The terms that a run has.
  class Terms
  {
  public:
    static void declare_parameters(Parameters &parameters);

    /// None.
    Terms() = default;

    /// Throws an InputError for a parameter that is wrong.
    explicit Terms(const TermContext &context);

    /// Null unless the run has that term.
    template <typename Kind>
    const Kind *find() const
    {
      for (const std::shared_ptr<const Term> &term : all)
        if (const auto *const found = dynamic_cast<const Kind *>(term.get()))
          return found;
      return nullptr;
    }

    /// Whether any term has a property, such as &Term::adds_water.
    bool any(bool (Term::*property)() const) const;

    std::vector<std::shared_ptr<const Term>> all;
  };

  // A user's program may have declared a term's parameter as its own. These read it as 0 then.
  double added_number(const Parameters &parameters, const std::string &name);

  /// 1 over a duration, for which 0 means that there is none.
  double added_rate(const Parameters &parameters, const std::string &name);

  /// Whether a formula is just the number 0.
  bool is_zero(const std::string &formula);

  /// Whether an added parameter holds a formula other than that.
  bool has_formula(const Parameters &parameters, const std::string &name);

  /// Notes a doubt if Hold takes all of a source away.
  void doubt_held_source(Parameters &parameters, const std::string &name,
                         const SphereFormula &formula);

  /// That of Planet/Density, in kg/m^3.
  double read_density(const Parameters &parameters);
} // namespace rkdleg::internal
