#include "terms/stress.h"

#include "base/text.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr std::array<const char *, 2> stress_names = {"Sources/Eastward stress",
                                                          "Sources/Northward stress"};
    constexpr const char *stress_depth_name = "Sources/Stress depth";
    constexpr double usual_stress_depth = 0.1;
  } // namespace

  void Stress::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, stress_names[0], ParameterType::text(),
                  "A formula like that of Depth, for the stress on the surface, in Pa. The wind "
                  "gains it over Density and the depth.",
                  "0");
    declare_added(parameters, stress_names[1], ParameterType::text(), "Likewise.", "0");
    declare_added(parameters, stress_depth_name, ParameterType::number(Range::above(0)),
                  "With the limiter, water that is thinner than this feels less of the stresses, "
                  "as the square of its depth. In m.",
                  exact_text(usual_stress_depth));
  }

  Stress::Stress(const TermContext &context)
  {
    Parameters &parameters = context.parameters;
    for (std::size_t k = 0; k < components.size(); ++k)
      if (has_formula(parameters, stress_names[k]))
        doubt_held_source(parameters, stress_names[k],
                          components[k].emplace(parameters, stress_names[k], context.planet,
                                                context.tracers.state_names()));
    if (!acts())
      return;
    density = read_density(parameters);
    full_depth = is_stated(parameters, stress_depth_name) ? parameters.number(stress_depth_name)
                                                          : usual_stress_depth;
  }

  Need Stress::need() const
  {
    const std::string name = stress_names[components[0] ? 0 : 1];
    return {Feature::other_terms, "stress", name, "set " + name + " to 0"};
  }

  std::vector<TermFormula> Stress::formulas() const
  {
    std::vector<TermFormula> result;
    for (const std::optional<SphereFormula> &component : components)
      if (component)
        result.push_back({&*component, false});
    return result;
  }
} // namespace rkdleg::internal
