#pragma once

#include "cases/sphere_formula.h"
#include "cases/topography.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  /// A case from the user's formulas.
  class Expression : public Case
  {
  public:
    static void declare_parameters(Parameters &parameters)
    {
      parameters.declare("Case/Expression/Surface", "5000", ParameterType::text(),
                         "Depth plus bottom, in m. Formulas may use lon (-pi to pi) and lat in "
                         "radians, x, y and z on "
                         "the unit sphere, t in s, and the constants pi, R, g and Omega.");
      parameters.declare("Case/Expression/Bottom", "0", ParameterType::text(),
                         "In m. It may not depend on t.");
      parameters.declare("Case/Expression/Eastward wind", "0", ParameterType::text(), "In m/s.");
      parameters.declare("Case/Expression/Northward wind", "0", ParameterType::text(), "In m/s.");
      parameters.declare("Case/Expression/Exact", "false", ParameterType::flag(),
                         "Whether the formulas hold at every t, so that errors are reported.");
    }

    explicit Expression(const CaseContext &context)
        : exact(context.parameters.flag("Case/Expression/Exact")),
          surface(formula_for(context, "Surface")), ground(formula_for(context, "Bottom")),
          eastward(formula_for(context, "Eastward wind")),
          northward(formula_for(context, "Northward wind"))
    {
      if (ground.depends_on_time())
        context.parameters.reject("Case/Expression/Bottom",
                                  ground.has_moving_field()
                                      ? "but the bottom cannot move. Pick one time in Data/Select."
                                      : "but the bottom cannot move. Leave out t.");
      yield_to_topography(context.parameters, "Case/Expression/Bottom");
    }

    Flow flow(const Position &position, const double time) const override
    {
      return {surface(position, time), eastward(position, time), northward(position, time)};
    }

    double bottom(const Position &position) const override { return ground(position, 0); }
    bool is_exact() const override { return exact; }

  private:
    SphereFormula formula_for(const CaseContext &context, const std::string &name) const
    {
      return SphereFormula::of_start(context.parameters, "Case/Expression/" + name, context.planet,
                                     exact);
    }

    bool exact;
    SphereFormula surface, ground, eastward, northward;
  };
} // namespace rkdleg::internal
