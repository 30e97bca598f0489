#pragma once

#include "input/formula.h"

#include <rkdleg/geometry/position.h>
#include <rkdleg/physics/planet.h>

namespace rkdleg::internal
{
  /// A formula in position and time, and perhaps in the state.
  class SphereFormula
  {
  public:
    /// lon, lat, x, y and z. The time t comes next.
    static constexpr unsigned int n_position_variables = 5;

    /// Whether every such formula has a meaning for this name.
    static bool knows(const std::string &name);

    /// Notes a doubt if the formula seems to count its angles in another way.
    SphereFormula(Parameters &parameters, const std::string &name, const Planet &planet,
                  const std::vector<std::string> &state_names = {},
                  const std::optional<ListItem> &item = {});

    double operator()(const Position &p, const double time) const
    {
      return formula({p.longitude, p.latitude, p.unit[0], p.unit[1], p.unit[2], time});
    }

    /// The state is in the order of its names.
    double operator()(const Position &position, double time,
                      const std::vector<double> &state) const;

    /// The same, but it throws an InputError if the value is not finite, or has a forbidden sign.
    double finite_value(const Position &position, double time,
                        const std::vector<double> &state = {}) const;

    bool depends_on_time() const { return formula.uses("t"); }
    bool depends_on_state() const;

    /// Whether it may do so within a narrow range of the state, as by a comparison or an
    /// exponential.
    bool depends_sharply_on_state() const;

    /// The least of 0.001, of the sizes of its numbers other than 0, and of their reciprocals.
    double least_scale() const;

    /// Whether its value at a place may change during a run.
    bool varies() const { return depends_on_time() || depends_on_state(); }

    Formula formula;
    bool may_be_negative = true;

  private:
    std::vector<std::string> state_names;
  };
} // namespace rkdleg::internal
