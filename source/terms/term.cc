#include "terms/term.h"

#include "base/text.h"
#include "base/units.h"
#include "terms/case_terms.h"
#include "terms/friction.h"
#include "terms/head.h"
#include "terms/hold.h"
#include "terms/relaxation.h"
#include "terms/sources.h"
#include "terms/stirring.h"
#include "terms/stress.h"
#include "terms/viscosity.h"
#include "time/properties.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *density_name = "Planet/Density";
    constexpr double density_of_sea_water = 1025;

    /// Each kind has a static declare_parameters(), a constructor from a TermContext, and acts(),
    /// which is false if the parameters leave it off.
    template <typename... Kinds>
    struct KindsOfTerms
    {
      static void declare_parameters(Parameters &parameters)
      {
        (Kinds::declare_parameters(parameters), ...);
      }

      static void read(const TermContext &context, Terms &terms)
      {
        const auto keep_if_it_acts = [&](auto term)
        {
          if (term->acts())
            terms.all.push_back(std::move(term));
        };
        (keep_if_it_acts(std::make_unique<Kinds>(context)), ...);
      }
    };

    using BuiltInTerms = KindsOfTerms<UserSources, Head, Stress, Relaxation, Friction, Hold,
                                      Viscosity, Stirring, CaseForcing, PrescribedWind>;
  } // namespace

  void StepContext::resolve_diffusion(StepRule &rule, const double diffusivity) const
  {
    // It takes its share of the integrator's stability region and, beside dry land, its share of
    // positivity. The pairs of nodes in a shallow cell are stiffer than the polynomials.
    const double stiffness =
        has_dry_land ? 2.4 * square(space.penalty()) : space.diffusion_stiffness();
    rule.diffusion += diffusivity * stiffness *
                      std::max(stability_limit / real_stability_limit(integrator),
                               has_dry_land ? courant_number / 1.6 : 0);
  }

  void Terms::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, density_name, ParameterType::number(Range::above(0)),
                  "Of the fluid, in kg/m^3. Only Sources/Pressure and the stresses use it.",
                  exact_text(density_of_sea_water));
    BuiltInTerms::declare_parameters(parameters);
  }

  Terms::Terms(const TermContext &context)
  {
    BuiltInTerms::read(context, *this);
  }

  bool Terms::any(bool (Term::*const property)() const) const
  {
    return std::any_of(all.begin(), all.end(), std::mem_fn(property));
  }

  double added_number(const Parameters &parameters, const std::string &name)
  {
    return is_stated(parameters, name) ? parameters.number(name) : 0;
  }

  double added_rate(const Parameters &parameters, const std::string &name)
  {
    const double time = is_stated(parameters, name) ? parameters.duration(name) : 0;
    return time > 0 ? 1 / time : 0;
  }

  bool is_zero(const std::string &formula)
  try
  {
    return parse_number(formula) == 0;
  }
  catch (const Complaint &)
  {
    return false;
  }

  bool has_formula(const Parameters &parameters, const std::string &name)
  {
    return is_stated(parameters, name) && !is_zero(parameters.text(name));
  }

  void doubt_held_source(Parameters &parameters, const std::string &name,
                         const SphereFormula &formula)
  {
    if (Hold::is_on_in(parameters) && !formula.varies())
      note_doubt(parameters, name,
                 "which Sources/Hold takes away with the rest of the background's tendency at "
                 "time 0. Multiply it by (t > 0) to keep it.");
  }

  double read_density(const Parameters &parameters)
  {
    return is_stated(parameters, density_name) ? parameters.number(density_name)
                                               : density_of_sea_water;
  }
} // namespace rkdleg::internal
