#pragma once

#include "input/formula.h"

#include <rkdleg/geometry/position.h>
#include <rkdleg/physics/planet.h>

namespace rkdleg::internal
{
  /// A formula in position and time.
  class SphereFormula
  {
  public:
    /// Notes a doubt if the formula seems to count its angles in another way.
    SphereFormula(Parameters &parameters, const std::string &name, const Planet &planet);

    double operator()(const Position &p, const double time) const
    {
      return formula({p.longitude, p.latitude, p.unit[0], p.unit[1], p.unit[2], time});
    }

    bool depends_on_time() const { return formula.uses("t"); }

  private:
    Formula formula;
  };
} // namespace rkdleg::internal
