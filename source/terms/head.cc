#include "terms/head.h"

#include "base/text.h"
#include "input/parameter_use.h"
#include "space/cell_points.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *pressure_name = "Sources/Pressure", *potential_name = "Sources/Potential";

    /// The steps allow for waves that a head makes this much heavier.
    constexpr double most_added_gravity = 0.05;

    /// Whether it is everywhere what the air's pressure at sea level is in hPa.
    bool looks_like_hectopascals(const SphereFormula &pressure)
    {
      bool all = !pressure.depends_on_state();
      each_node_position(2, {0.5},
                         [&](const Position &position)
                         { all = all && std::abs(pressure(position, 0) - 1000) < 100; });
      return all;
    }
  } // namespace

  void Head::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, pressure_name, ParameterType::text(),
                  "A formula for the pressure p on the surface, in Pa. The wind gains -grad(p / "
                  "Density + Potential). It may use what those of Case/Expression do, h and b.",
                  "0");
    declare_added(parameters, potential_name, ParameterType::text(),
                  "Likewise, in m^2/s^2. A tide's is -g times its equilibrium height.", "0");
  }

  Head::Head(const TermContext &context)
  {
    Parameters &parameters = context.parameters;
    const std::vector<std::string> state = context.tracers.state_names();
    for (const char *const name : {pressure_name, potential_name})
    {
      if (!has_formula(parameters, name))
        continue;
      const bool is_pressure = name == pressure_name;
      parts.push_back(
          {name, SphereFormula(parameters, name, context.planet, state),
           1 / (context.planet.gravity * (is_pressure ? read_density(parameters) : 1))});
      const SphereFormula &formula = parts.back().formula;
      for (std::size_t k = Tracers::bottom_variable + 1; k < state.size(); ++k)
        if (formula.formula.uses(state[k]))
          parameters.reject(name, "which depends on " + state[k] +
                                      ", and of the state it may use only h and b. Write such a "
                                      "force in Sources/Eastward wind and Sources/Northward wind.");
      if (is_pressure && looks_like_hectopascals(formula))
        note_doubt(parameters, name, "which is in Pa. If you mean hPa, multiply it by 100.");
      doubt_held_source(parameters, name, formula);
    }
  }

  Need Head::need() const
  {
    return {Feature::other_terms, "pressure or potential", parts[0].parameter,
            "set " + std::string(parts[0].parameter) + " to 0"};
  }

  std::vector<TermFormula> Head::formulas() const
  {
    std::vector<TermFormula> result;
    result.reserve(parts.size());
    for (const Part &part : parts)
      result.push_back({&part.formula, true});
    return result;
  }

  void Head::check(const Position &position, const std::vector<double> &state) const
  {
    std::vector<double> deeper = state;
    deeper[0] *= 1.001;
    double slope = 0;
    for (const Part &part : parts)
      if (part.formula.formula.uses("h"))
      {
        slope += part.factor *
                 (part.formula(position, 0, deeper) - part.formula(position, 0, state)) /
                 (deeper[0] - state[0]);
        if (slope <= -1 || slope > most_added_gravity)
          part.formula.formula.reject(
              "depends on h so that waves feel " + rounded_text(1 + slope, 3) +
              " times the gravity at " + place_text(position.longitude, position.latitude) +
              ". That must be above 0, and at most " + exact_text(1 + most_added_gravity) +
              ". A sea's own attraction is about -0.09 * g * (h + b), with a minus sign. For "
              "heavier waves, raise Planet/Gravity.");
      }
  }

  double Head::at_start(const Position &position) const
  {
    double sum = 0;
    for (const Part &part : parts)
      sum += part.formula.depends_on_state() ? 0 : part.factor * part.formula(position, 0);
    return sum;
  }
} // namespace rkdleg::internal
