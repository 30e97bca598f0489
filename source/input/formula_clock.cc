#include "input/formula_clock.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace rkdleg::internal
{
  void FormulaClock::add(const Formula &formula, const std::vector<double> &place,
                         const unsigned int of_bottom, const double bottom)
  {
    static const std::set<std::string> discrete = {"<",  "<=", ">",    ">=",    "==",   "!=",
                                                   "&&", "||", "sign", "floor", "ceil", "rint"},
                                       logical = {"&&", "||", "if"};
    if (!formula.uses("t"))
      return;
    FormulaGraph graph({&formula}, place.size());
    std::vector<unsigned int> indices(graph.nodes.size());
    for (std::size_t k = 0; k < indices.size(); ++k)
    {
      FormulaNode &own = graph.nodes[k];
      const auto &[a, b, c] = own.arguments;
      if (own.loop != nullptr)
        own.inputs = graph.nodes[a].inputs | graph.nodes[b].inputs | graph.nodes[c].inputs;
      else if (own.inputs == FormulaNode::place)
        own.term.number = place[own.term.variable];
      else if (own.inputs == FormulaNode::state &&
               own.term.variable == place.size() + 1 + of_bottom)
        std::tie(own.inputs, own.term.number) = std::pair(FormulaNode::place, bottom);

      if ((own.inputs & FormulaNode::state) != 0)
      {
        has_blind_part |= (own.inputs & FormulaNode::time) != 0 && own.is_sharp() &&
                          logical.count(own.term.name) == 0;
        continue;
      }
      indices[k] = nodes.size();
      is_discrete.push_back(discrete.count(own.term.name) > 0);
      for (unsigned int &argument : nodes.emplace_back(own).arguments)
        argument = indices[argument];
    }
    values.resize(nodes.size());
  }

  double FormulaClock::time_of(const std::size_t sample, const double from, const double to)
  {
    const double share = static_cast<double>(sample) / (n_samples - 1);
    return sample + 1 == n_samples ? to : from + (to - from) * share * (0.97 + 0.03 * share);
  }

  void FormulaClock::sample(const double from, const double to) const
  {
    roundings.clear();
    for (std::size_t k = 0; k < nodes.size(); ++k)
    {
      const FormulaNode &node = nodes[k];
      const auto &[a, b, c] = node.arguments;
      if (node.loop != nullptr)
        node.loop(node.term, {values[a].data()}, {values[b].data()}, {values[c].data()},
                  values[k].data(), values[k].size());
      else
        for (std::size_t s = 0; s < n_samples; ++s)
          values[k][s / n_lanes][s % n_lanes] =
              node.inputs == FormulaNode::time ? time_of(s, from, to) : node.term.number;
    }
  }

  double FormulaClock::value(const std::size_t node, const std::size_t sample) const
  {
    return values[node][sample / n_lanes][sample % n_lanes];
  }

  double FormulaClock::largest_of(const std::size_t node) const
  {
    double largest = 0;
    for (std::size_t s = 0; s < n_samples; ++s)
      largest = std::max(largest, std::abs(value(node, s)));
    return largest;
  }

  double FormulaClock::rounding_of(const std::size_t node, const std::size_t sample) const
  {
    for (std::size_t k = roundings.size(); k < nodes.size(); ++k)
    {
      const FormulaNode &own = nodes[k];
      const bool is_rounded = (own.inputs & FormulaNode::time) != 0 && !is_discrete[k];
      double sum = is_rounded ? 0x1p-52 * std::abs(value(k, sample)) : 0;

      // Each argument is moved by its own rounding in turn. A choice's condition is not.
      for (unsigned int moved = own.term.name == "if" ? 1 : 0;
           is_rounded && moved < std::min(own.term.n_arguments, 3U); ++moved)
      {
        std::array<Simd, 3> at;
        for (unsigned int a = 0; a < at.size(); ++a)
          at[a] = value(own.arguments[a], sample) + (a == moved ? roundings[own.arguments[a]] : 0);
        Simd result = 0.;
        own.loop(own.term, {&at[0]}, {&at[1]}, {&at[2]}, &result, 1);
        sum += std::abs(result[0] - value(k, sample));
      }
      roundings.push_back(std::isfinite(sum) ? sum : 0);
    }
    return 16 * roundings[node];
  }

  bool FormulaClock::differs_from_first(const std::size_t node, const std::size_t sample) const
  {
    const double first = value(node, 0), own = value(node, sample);
    return is_discrete[node] ? std::abs(own - first) > 0 : (own < 0) != (first < 0);
  }

  bool FormulaClock::has_switched(const double from, const double to) const
  {
    sample(from, to);
    for (std::size_t k = 0; k < nodes.size(); ++k)
      if (differs_from_first(k, n_samples - 1))
        return true;
    return false;
  }

  bool FormulaClock::has_switched_here(const double from, const double to) const
  {
    sample(from, to);
    for (std::size_t k = 0; k < nodes.size(); ++k)
      if (const FormulaNode &node = nodes[k];
          is_discrete[k] && node.inputs == (FormulaNode::place | FormulaNode::time) &&
          node.term.name != "&&" && node.term.name != "||" &&
          std::abs(value(k, n_samples - 1) - value(k, 0)) > 0)
        return true;
    return false;
  }

  std::optional<double> FormulaClock::first_switch(double from, double to) const
  {
    sample(from, to);
    std::vector<std::size_t> switching;
    for (std::size_t k = 0; k < nodes.size(); ++k)
    {
      std::size_t other = n_samples - 1;
      while (other > 0 && !differs_from_first(k, other))
        --other;
      if (other > 0 && largest_of(k) > rounding_of(k, other))
        switching.push_back(k);
    }
    if (switching.empty())
      return std::nullopt;

    // Nine rounds narrow any span down to the rounding of its times.
    for (unsigned int round = 0; round < 9; ++round)
    {
      sample(from, to);
      std::size_t after = 1;
      while (after < n_samples &&
             std::none_of(switching.begin(), switching.end(),
                          [&](const std::size_t k) { return differs_from_first(k, after); }))
        ++after;
      if (after == n_samples)
        return std::nullopt;
      std::tie(from, to) = std::pair(time_of(after - 1, from, to), time_of(after, from, to));
    }
    return to;
  }

  bool FormulaClock::turns_at(const std::size_t sample) const
  {
    for (std::size_t k = 0; k < nodes.size(); ++k)
    {
      const double own = value(k, sample), rise = own - value(k, sample - 1),
                   fall = own - value(k, sample + 1);
      if (rise != 0 && (rise > 0) == (fall > 0) && fall != 0 &&
          std::abs(rise + fall) > 1e-11 * std::abs(own) + 1e-14 * std::abs(value(k, 0)) &&
          std::abs(rise + fall) > rounding_of(k, sample))
        return true;
    }
    return false;
  }

  std::optional<double> FormulaClock::first_turn(double from, double to) const
  {
    std::optional<double> found;
    for (unsigned int round = 0; round < 3; ++round)
    {
      sample(from, to);
      std::size_t at = 1;
      while (at + 1 < n_samples && !turns_at(at))
        ++at;
      if (at + 1 == n_samples)
        break;
      found = time_of(at, from, to);
      std::tie(from, to) = std::pair(time_of(at - 1, from, to), time_of(at + 1, from, to));
    }
    return found;
  }

  bool FormulaClock::ends_steeply(const double from, const double to) const
  {
    sample(from, to);
    for (std::size_t k = 0; k < nodes.size(); ++k)
      if (const double change = std::abs(value(k, n_samples - 1) - value(k, n_samples * 9 / 10));
          change > largest_of(k) / 2 && change > rounding_of(k, n_samples - 1))
        return true;
    return false;
  }
} // namespace rkdleg::internal
