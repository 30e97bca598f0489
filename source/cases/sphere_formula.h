#pragma once

#include "input/formula.h"

#include <rkdleg/geometry/position.h>
#include <rkdleg/physics/planet.h>

namespace rkdleg::internal
{
  class DataField;
  class DataFields;

  /// A formula in position and time, and perhaps in the state. It may use the names of Data/Fields
  /// and Formulas/Define.
  ///
  /// Its variables are lon, lat, x, y, z and the steady fields, which are fixed at a place; then t;
  /// and then the state and the fields that move in time.
  class SphereFormula
  {
  public:
    static constexpr unsigned int n_position_variables = 5;

    /// Whether formulas have a meaning for this name in every run, as they have for lat and h.
    static bool knows(const std::string &name);

    /// Throws an InputError if the name of a field or a definition is taken, or if a definition
    /// does not parse, whether or not a formula uses it.
    static void check_names(Parameters &parameters, const Planet &planet,
                            const std::vector<std::string> &state_names);

    /// Notes a doubt if the formula seems to count its angles in another way.
    SphereFormula(Parameters &parameters, const std::string &name, const Planet &planet,
                  const std::vector<std::string> &state_names = {},
                  const std::optional<ListItem> &item = {});

    /// One of the initial state. Unless it `lasts`, its data need not go beyond time 0. A resumed
    /// run notices if its fields or definitions have changed.
    static SphereFormula of_start(Parameters &parameters, const std::string &name,
                                  const Planet &planet, bool lasts,
                                  const std::optional<ListItem> &item = {});

    /// The state is in the order of its names.
    double operator()(const Position &position, double time,
                      const std::vector<double> &state = {}) const;

    /// The same, but it throws an InputError if the value is not finite, or has a forbidden sign.
    double finite_value(const Position &position, double time,
                        const std::vector<double> &state = {}) const;

    /// That check, of a value that it has had there.
    void check_value(double value, const Position &position, double time,
                     const std::vector<double> &state) const;

    /// The values of the variables that are fixed there.
    std::vector<double> fixed_at(const Position &position) const;
    unsigned int n_fixed() const { return n_position_variables + steady_fields.size(); }

    /// Through t or through a field.
    bool depends_on_time() const { return formula.uses("t") || has_moving_field(); }
    bool has_moving_field() const;
    bool depends_on_state() const;

    /// Whether it may do so within a narrow range of the state, as by a comparison or an
    /// exponential.
    bool depends_sharply_on_state() const;

    /// The least of 0.001, of the sizes of its numbers other than 0, and of their reciprocals.
    double least_scale() const;

    /// Whether its value at a place may change during a run.
    bool varies() const { return depends_on_time() || depends_on_state(); }

    /// Null unless the parameters have had their fields opened.
    std::shared_ptr<DataFields> data;

    Formula formula;
    bool may_be_negative = true;

    /// In the order of the variables. Those that the formula does not use are null.
    std::vector<DataField *> steady_fields, moving_fields;

  private:
    SphereFormula(Parameters &parameters, const std::string &name, const Planet &planet,
                  const std::vector<std::string> &state_names, const std::optional<ListItem> &item,
                  bool lasts);

    void doubt_angles(Parameters &parameters, const std::string &name) const;

    std::vector<std::string> state_names;
  };
} // namespace rkdleg::internal
