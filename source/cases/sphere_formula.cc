#include "cases/sphere_formula.h"
#include "base/text.h"
#include "base/units.h"
#include "data/data_fields.h"
#include "input/batch_formula_graph.h"
#include "input/definitions.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// How much the formula's finite values differ over the globe, if only its angles vary. They
    /// are given in `unit`s, and longitudes start at `west`. The points avoid round numbers.
    double spread_of(const SphereFormula &formula, const double unit, const double west,
                     const double time = 0)
    {
      Position place(Vector3({0.48, 0.6, 0.64}));
      double low = std::numeric_limits<double>::infinity(), high = -low;
      for (int row = 0; row < 90; ++row)
        for (int column = 0; column < 180; ++column)
        {
          place.longitude = (west + (2 * column + 0.87) * degree) / unit;
          place.latitude = (2 * row - 89.13) * degree / unit;
          if (const double value = formula(place, time); std::isfinite(value))
            std::tie(low, high) = std::pair(std::min(low, value), std::max(high, value));
        }
      return std::max(high - low, 0.);
    }

    std::vector<DataField *> fields_that_move(DataFields *const data, const bool moves)
    {
      std::vector<DataField *> fields;
      if (data != nullptr)
        for (const std::shared_ptr<DataField> &field : data->all)
          if (field->timeline.has_value() == moves)
            fields.push_back(field.get());
      return fields;
    }

    std::vector<std::string> variables_with(const std::vector<std::string> &state_names,
                                            DataFields *const data)
    {
      std::vector<std::string> names = {"lon", "lat", "x", "y", "z"};
      for (const DataField *const field : fields_that_move(data, false))
        names.push_back(field->name);
      names.emplace_back("t");
      names.insert(names.end(), state_names.begin(), state_names.end());
      for (const DataField *const field : fields_that_move(data, true))
        names.push_back(field->name);
      return names;
    }

    std::map<std::string, double> constants_of(const Planet &planet)
    {
      return {
          {"pi", pi}, {"R", planet.radius}, {"g", planet.gravity}, {"Omega", planet.rotation_rate}};
    }

    /// The definitions, once it is sure that they and the fields have names of their own.
    std::vector<NamedItem> checked_definitions(const Parameters &parameters, DataFields *const data,
                                               const std::vector<std::string> &state_names)
    {
      std::set<std::string> taken(state_names.begin(), state_names.end());
      const auto take = [&](const std::string &name, const char *const parameter)
      {
        if (!taken.insert(name).second || SphereFormula::knows(name))
          parameters.reject(parameter, "but " + in_quotes(name) +
                                           " has a meaning in formulas already. Write " +
                                           in_quotes(name + "_1") + ", say.");
      };
      if (data != nullptr)
        for (const std::shared_ptr<DataField> &field : data->all)
          take(field->name, FieldSource::parameter);
      std::vector<NamedItem> definitions = read_definitions(parameters);
      for (const NamedItem &definition : definitions)
        take(definition.name, definitions_name);
      return definitions;
    }

    bool has_any(const std::vector<DataField *> &fields)
    {
      return std::any_of(fields.begin(), fields.end(),
                         [](const DataField *field) { return field != nullptr; });
    }
  } // namespace

  SphereFormula::SphereFormula(Parameters &parameters, const std::string &name,
                               const Planet &planet, const std::vector<std::string> &state_names,
                               const std::optional<ListItem> &item, const bool lasts)
      : data(ParameterStore::of(parameters).data_fields),
        formula(parameters, name, variables_with(state_names, data.get()), constants_of(planet),
                item, checked_definitions(parameters, data.get(), state_names)),
        steady_fields(fields_that_move(data.get(), false)),
        moving_fields(fields_that_move(data.get(), true)), state_names(state_names)
  {
    for (std::vector<DataField *> *const fields : {&steady_fields, &moving_fields})
      for (DataField *&field : *fields)
        if (formula.uses(field->name))
          field->use =
              std::max(field->use, lasts ? DataField::Use::throughout : DataField::Use::at_start);
        else
          field = nullptr;
    doubt_angles(parameters, name);
  }

  SphereFormula::SphereFormula(Parameters &parameters, const std::string &name,
                               const Planet &planet, const std::vector<std::string> &state_names,
                               const std::optional<ListItem> &item)
      : SphereFormula(parameters, name, planet, state_names, item, true)
  {
  }

  SphereFormula SphereFormula::of_start(Parameters &parameters, const std::string &name,
                                        const Planet &planet, const bool lasts,
                                        const std::optional<ListItem> &item)
  {
    SphereFormula own(parameters, name, planet, {}, item, lasts);
    for (const std::vector<DataField *> *const fields : {&own.steady_fields, &own.moving_fields})
      for (DataField *const field : *fields)
        if (field != nullptr)
          field->is_in_initial_state = true;
    for (const NamedItem &definition : read_definitions(parameters))
      if (own.formula.uses(definition.name))
        ParameterStore::of(parameters).digests["definition of " + definition.name] =
            in_quotes(definition.value);
    return own;
  }

  void SphereFormula::check_names(Parameters &parameters, const Planet &planet,
                                  const std::vector<std::string> &state_names)
  {
    DataFields *const data = ParameterStore::of(parameters).data_fields.get();
    const std::vector<NamedItem> definitions = checked_definitions(parameters, data, state_names);
    std::string all = "0";
    for (const NamedItem &definition : definitions)
      all += " + " + definition.name;
    [[maybe_unused]] const Formula parses_each(
        parameters, definitions_name, variables_with(state_names, data), constants_of(planet),
        ListItem{all, "the sum of the names"}, definitions);
  }

  bool SphereFormula::knows(const std::string &name)
  {
    const std::vector<std::string> variables = variables_with({"h", "b", "u", "v"}, nullptr);
    return std::count(variables.begin(), variables.end(), name) > 0 ||
           constants_of({}).count(name) > 0 || Formula::is_built_in(name);
  }

  bool SphereFormula::has_moving_field() const
  {
    return has_any(moving_fields);
  }

  bool SphereFormula::depends_on_state() const
  {
    return std::any_of(state_names.begin(), state_names.end(),
                       [&](const std::string &variable) { return formula.uses(variable); });
  }

  bool SphereFormula::depends_sharply_on_state() const
  {
    // The graph takes the moving fields for a part of the state.
    const FormulaGraph graph({&formula}, n_fixed());
    std::vector<bool> has_state;
    for (const FormulaNode &node : graph.nodes)
    {
      const auto &[a, b, c] = node.arguments;
      has_state.push_back(node.loop != nullptr
                              ? has_state[a] || has_state[b] || has_state[c]
                              : node.inputs == FormulaNode::state &&
                                    node.term.variable <= n_fixed() + state_names.size());
      if (node.is_sharp() && (node.term.name == "if" ? has_state[a] : has_state.back()))
        return true;
    }
    return false;
  }

  double SphereFormula::least_scale() const
  {
    double least = 1e-3;
    for (const FormulaNode &node : FormulaGraph({&formula}, n_fixed()).nodes)
      if (const double size = std::abs(node.term.number);
          node.inputs == 0 && size > 0 && std::isfinite(size))
        least = std::min({least, size, 1 / size});
    return least;
  }

  double SphereFormula::operator()(const Position &p, const double time,
                                   const std::vector<double> &state) const
  {
    const auto value_of = [&](const DataField *field)
    { return field != nullptr ? (*field)(p, time) : 0; };
    const std::array<double, n_position_variables> place = {p.longitude, p.latitude, p.unit[0],
                                                            p.unit[1], p.unit[2]};
    double *next = std::copy(place.begin(), place.end(), formula.variables());
    next = std::transform(steady_fields.begin(), steady_fields.end(), next, value_of);
    *next++ = time;
    std::copy(state.begin(), state.end(), next);
    std::transform(moving_fields.begin(), moving_fields.end(), next + state_names.size(), value_of);
    return formula.evaluate();
  }

  std::vector<double> SphereFormula::fixed_at(const Position &position) const
  {
    (*this)(position, 0);
    return {formula.variables(), formula.variables() + n_fixed()};
  }

  double SphereFormula::finite_value(const Position &p, const double time,
                                     const std::vector<double> &state) const
  {
    const double value = (*this)(p, time, state);
    check_value(value, p, time, state);
    return value;
  }

  void SphereFormula::check_value(const double value, const Position &p, const double time,
                                  const std::vector<double> &state) const
  {
    if (std::isfinite(value) && (may_be_negative || value >= 0))
      return;

    std::string used;
    for (std::size_t k = 0; k < state.size(); ++k)
      if (formula.uses(state_names[k]))
        used +=
            (used.empty() ? ", with " : " and ") + state_names[k] + " = " + rounded_text(state[k]);
    const std::string where =
        " at " + place_text(p.longitude, p.latitude) + " at time " + duration_text(time) + used;
    if (std::isfinite(value))
      formula.reject("is " + rounded_text(value) + where +
                     ", but must be at least 0. Bound it, as in max(0, x).");
    formula.reject(std::string("is ") + (std::isnan(value) ? "NaN" : "infinite") + where +
                   ". Keep its roots, logarithms and divisors in range, as in sqrt(max(0, x)) "
                   "and 1 / max(1e-9, x).");
  }

  void SphereFormula::doubt_angles(Parameters &parameters, const std::string &name) const
  {
    if (depends_on_state() || has_any(steady_fields) || has_moving_field() ||
        (!formula.uses("lon") && !formula.uses("lat")))
      return;
    // Both bounds are needed, since a polynomial grows in degrees without being meant so.
    double own = spread_of(*this, 1, -pi);

    // A moving feature may enter the globe later.
    for (int k = 0; k < 14 && own < 1e-5 && depends_on_time(); ++k)
      own = std::max(own, spread_of(*this, 1, -pi, 10 * std::pow(3, k)));
    const auto is_lost = [&](const double unit, const double west)
    { return own < 1e-5 && own < 1e-6 * spread_of(*this, unit, west); };
    if (is_lost(1, 0))
      note_doubt(parameters, name,
                 "which hardly varies, since lon runs from -pi to pi. Subtract 2*pi from "
                 "longitudes beyond pi.");
    else if (is_lost(degree, 0) || is_lost(degree, -pi))
      note_doubt(parameters, name,
                 "which hardly varies, since lon and lat are in radians, with lon from -pi to pi. "
                 "Write 30*pi/180 for 30 degrees.");
  }
} // namespace rkdleg::internal
