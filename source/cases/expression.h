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
        : surface(context.parameters, "Case/Expression/Surface", context.planet),
          ground(context.parameters, "Case/Expression/Bottom", context.planet),
          eastward(context.parameters, "Case/Expression/Eastward wind", context.planet),
          northward(context.parameters, "Case/Expression/Northward wind", context.planet),
          exact(context.parameters.flag("Case/Expression/Exact"))
    {
      if (ground.depends_on_time())
        context.parameters.reject("Case/Expression/Bottom",
                                  "but the bottom cannot move. Leave out t.");
      yield_to_topography(context.parameters, "Case/Expression/Bottom");
    }

    Flow flow(const Position &position, const double time) const override
    {
      return {surface(position, time), eastward(position, time), northward(position, time)};
    }

    double bottom(const Position &position) const override { return ground(position, 0); }
    bool is_exact() const override { return exact; }

  private:
    SphereFormula surface, ground, eastward, northward;
    bool exact;
  };
} // namespace rkdleg::internal
