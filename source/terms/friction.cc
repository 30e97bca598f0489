#include "terms/friction.h"

#include "base/text.h"
#include "base/units.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *drag_name = "Sources/Drag time", *manning_name = "Sources/Manning",
                         *quadratic_drag_name = "Sources/Quadratic drag";

    /// A number that is mistyped, as with a decimal comma, counts too, and gets a number's message.
    bool is_meant_as_number(const std::string &text)
    try
    {
      parse_number(text);
      return true;
    }
    catch (const Complaint &)
    {
      return text.find_first_not_of("0123456789., ") == std::string::npos;
    }
  } // namespace

  Friction::Coefficient::Coefficient(const TermContext &context, const char *name)
  {
    Parameters &parameters = context.parameters;
    if (!is_stated(parameters, name))
      return;
    if (is_meant_as_number(parameters.text(name)))
    {
      number = parameters.number(name, Range::at_least(0));
      return;
    }
    formula.emplace(parameters, name, context.planet, context.tracers.state_names());
    formula->may_be_negative = false;
    if (formula->formula.uses("u") || formula->formula.uses("v"))
      parameters.reject(name, "which depends on the wind, and a coefficient of friction may not. "
                              "Write such a law in Sources/Eastward wind and Sources/Northward "
                              "wind.");
  }

  void Friction::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, drag_name, ParameterType::duration(),
                  "The time in which a linear drag slows the wind by the factor e; 0 is off.", "0");
    declare_added(parameters, manning_name, ParameterType::text(),
                  "The n of the bottom's friction, in s/m^(1/3). A sea floor has about 0.025. It "
                  "may be a formula like that of Depth, but without u and v.",
                  "0");
    declare_added(parameters, quadratic_drag_name, ParameterType::text(),
                  "Likewise the C of a drag -C |u| u / h. A sea floor has about 0.0025.", "0");
  }

  Friction::Friction(const TermContext &context)
      : drag_rate(added_rate(context.parameters, drag_name)), manning(context, manning_name),
        quadratic_drag(context, quadratic_drag_name)
  {
    for (const TermFormula &one : Friction::formulas())
      is_sharp |= one.formula->depends_sharply_on_state();
  }

  Need Friction::need() const
  {
    std::vector<std::string> names;
    for (const auto &[is_on, name] :
         {std::pair(drag_rate > 0, drag_name), std::pair(manning.acts(), manning_name),
          std::pair(quadratic_drag.acts(), quadratic_drag_name)})
      if (is_on)
        names.emplace_back(name);
    return {Feature::sources, "friction", names[0], "set " + join(names, " and ") + " to 0"};
  }

  std::vector<TermFormula> Friction::formulas() const
  {
    std::vector<TermFormula> result;
    for (const Coefficient *const coefficient : {&manning, &quadratic_drag})
      if (coefficient->formula)
        result.push_back({&*coefficient->formula, false});
    return result;
  }
} // namespace rkdleg::internal
