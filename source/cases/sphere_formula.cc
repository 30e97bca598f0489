#include "cases/sphere_formula.h"
#include "base/text.h"
#include "base/units.h"
#include "input/batch_formula_graph.h"
#include "input/parameter_use.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// How much the formula's finite values differ over the globe, if only its angles vary. They
    /// are given in `unit`s, and longitudes start at `west`. The points avoid round numbers.
    double spread_of(const Formula &formula, const double unit, const double west,
                     const double time = 0)
    {
      double low = std::numeric_limits<double>::infinity(), high = -low;
      for (int row = 0; row < 90; ++row)
        for (int column = 0; column < 180; ++column)
          if (const double value =
                  formula({(west + (2 * column + 0.87) * degree) / unit,
                           (2 * row - 89.13) * degree / unit, 0.48, 0.6, 0.64, time});
              std::isfinite(value))
            std::tie(low, high) = std::pair(std::min(low, value), std::max(high, value));
      return std::max(high - low, 0.);
    }

    std::vector<std::string> variables_with(const std::vector<std::string> &state_names)
    {
      std::vector<std::string> names = {"lon", "lat", "x", "y", "z", "t"};
      names.insert(names.end(), state_names.begin(), state_names.end());
      return names;
    }

    std::map<std::string, double> constants_of(const Planet &planet)
    {
      return {
          {"pi", pi}, {"R", planet.radius}, {"g", planet.gravity}, {"Omega", planet.rotation_rate}};
    }
  } // namespace

  bool SphereFormula::knows(const std::string &name)
  {
    const std::vector<std::string> variables = variables_with({});
    return std::count(variables.begin(), variables.end(), name) > 0 ||
           constants_of({}).count(name) > 0 || Formula::is_built_in(name);
  }

  bool SphereFormula::depends_on_state() const
  {
    return std::any_of(state_names.begin(), state_names.end(),
                       [&](const std::string &variable) { return formula.uses(variable); });
  }

  bool SphereFormula::depends_sharply_on_state() const
  {
    const FormulaGraph graph(formula, n_position_variables);
    return std::any_of(graph.nodes.begin(), graph.nodes.end(),
                       [&](const FormulaNode &node)
                       {
                         const FormulaNode &deciding =
                             node.term.name == "if" ? graph.nodes[node.arguments[0]] : node;
                         return node.is_sharp() && (deciding.inputs & FormulaNode::state) != 0;
                       });
  }

  double SphereFormula::least_scale() const
  {
    double least = 1e-3;
    for (const FormulaNode &node : FormulaGraph(formula, n_position_variables).nodes)
      if (const double size = std::abs(node.term.number);
          node.inputs == 0 && size > 0 && std::isfinite(size))
        least = std::min({least, size, 1 / size});
    return least;
  }

  double SphereFormula::operator()(const Position &p, const double time,
                                   const std::vector<double> &state) const
  {
    std::vector<double> values = {p.longitude, p.latitude, p.unit[0], p.unit[1], p.unit[2], time};
    values.insert(values.end(), state.begin(), state.end());
    return formula(values);
  }

  double SphereFormula::finite_value(const Position &p, const double time,
                                     const std::vector<double> &state) const
  {
    const double value = (*this)(p, time, state);
    if (std::isfinite(value) && (may_be_negative || value >= 0))
      return value;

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

  SphereFormula::SphereFormula(Parameters &parameters, const std::string &name,
                               const Planet &planet, const std::vector<std::string> &state_names,
                               const std::optional<ListItem> &item)
      : formula(parameters, name, variables_with(state_names), constants_of(planet), item),
        state_names(state_names)
  {
    if (depends_on_state() || (!formula.uses("lon") && !formula.uses("lat")))
      return;
    // Both bounds are needed, since a polynomial grows in degrees without being meant so.
    double own = spread_of(formula, 1, -pi);

    // A moving feature may enter the globe later.
    for (int k = 0; k < 14 && own < 1e-5 && depends_on_time(); ++k)
      own = std::max(own, spread_of(formula, 1, -pi, 10 * std::pow(3, k)));
    const auto is_lost = [&](const double unit, const double west)
    { return own < 1e-5 && own < 1e-6 * spread_of(formula, unit, west); };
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
