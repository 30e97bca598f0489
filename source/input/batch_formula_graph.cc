#include "input/batch_formula_graph.h"

#include <cstring>
#include <set>

namespace rkdleg::internal
{
  namespace
  {
    /// Whether the last bit of an argument cannot make the result jump, or cease to be finite.
    bool forgives_rounding(const std::vector<FormulaTerm> &terms, const std::size_t operation,
                           const unsigned int argument)
    {
      static const std::set<std::string> continuous = {
          "+",   "-",   "*",   "negative", "abs",  "min",  "max",  "sum",   "avg", "exp",
          "sin", "cos", "erf", "erfc",     "atan", "sinh", "cosh", "asinh", "tanh"};
      const std::string &name = terms[operation].name;
      if (name == "pow")
      {
        const FormulaTerm &exponent = terms[operation - 1];
        return argument == 0 && exponent.name == "number" &&
               exponent.number == std::floor(std::abs(exponent.number));
      }
      return continuous.count(name) > 0 || (name == "/" && argument == 0) ||
             (name == "if" && argument > 0);
    }

    /// For each term, whether all operations that follow from it forgive its rounding. In
    /// floor(h / 49) they do not: 49 times the reciprocal of 49 is less than 1.
    std::vector<bool> forgiven_terms(const std::vector<FormulaTerm> &terms)
    {
      std::vector<bool> forgiven(terms.size()), awaited = {true};
      std::set<unsigned int> unforgiven_definitions;
      for (std::size_t i = terms.size(); i-- > 0;)
      {
        if (terms[i].name == "define")
        {
          awaited.push_back(unforgiven_definitions.count(terms[i].variable) == 0);
          continue;
        }
        forgiven[i] = awaited.back();
        awaited.pop_back();
        if (terms[i].name == "defined" && !forgiven[i])
          unforgiven_definitions.insert(terms[i].variable);
        for (unsigned int argument = 0; argument < terms[i].n_arguments; ++argument)
          awaited.push_back(forgiven[i] && forgives_rounding(terms, i, argument));
      }
      return forgiven;
    }

    /// Its functions return the index of a node, which they add unless it is there.
    class FormulaGraphBuilder
    {
    public:
      using Indices = std::vector<unsigned int>;

      FormulaGraphBuilder(std::vector<FormulaNode> &nodes, const unsigned int n_fixed)
          : nodes(nodes), n_fixed(n_fixed)
      {
      }

      unsigned int take(const FormulaTerm &term, const Indices &arguments, const bool is_forgiven)
      {
        const std::string &name = term.name;
        if (name == "number")
          return number(term.number);
        if (name == "variable")
          return merged({term, term.variable < n_fixed    ? FormulaNode::place
                               : term.variable == n_fixed ? FormulaNode::time
                                                          : FormulaNode::state});
        if (name == "min" || name == "max")
          return chain(name, arguments[0], {arguments.begin() + 1, arguments.end()});
        if (name == "sum")
          return chain("+", number(0), arguments);
        if (name == "avg")
          return binary("/", chain("+", number(0), arguments), number(term.n_arguments));
        if (const auto condition = constant(arguments[0]); name == "if" && condition)
          return arguments[*condition != 0 ? 1 : 2];

        // What is computed seldom can afford to be exact where that may matter.
        const FormulaNode node = unmerged(term, arguments, true);
        const bool is_exact = node.is_uniform() || !(is_forgiven || node.is_needed_anew());
        if (const auto last = constant(arguments.back()); last && !is_exact)
        {
          constexpr double highest_power = 16;
          if (name == "pow" && *last == std::floor(*last) && std::abs(*last) <= highest_power)
            return power(arguments[0], static_cast<int>(*last));
          if (name == "/" && is_forgiven && std::isnormal(1 / *last))
            return binary("*", arguments[0], number(1 / *last));
        }
        return folded_or_merged(unmerged(term, arguments, is_exact));
      }

    private:
      std::optional<double> constant(const unsigned int node) const
      {
        return nodes[node].inputs == 0 ? std::optional(nodes[node].term.number) : std::nullopt;
      }

      unsigned int number(const double value) { return merged({{"number", 0, value}}); }

      unsigned int binary(const std::string &name, const unsigned int a, const unsigned int b)
      {
        return folded_or_merged(unmerged({name, 2}, {a, b}, true));
      }

      unsigned int chain(const std::string &name, unsigned int first, const Indices &others)
      {
        for (const unsigned int other : others)
          first = binary(name, first, other);
        return first;
      }

      unsigned int power(const unsigned int base, const int exponent)
      {
        if (exponent < 0)
          return binary("/", number(1), power(base, -exponent));
        if (exponent <= 1)
          return exponent == 0 ? number(1) : base;
        const unsigned int half = power(base, exponent / 2), even = binary("*", half, half);
        return exponent % 2 == 0 ? even : binary("*", even, base);
      }

      FormulaNode unmerged(const FormulaTerm &term, const Indices &arguments,
                           const bool is_exact) const
      {
        FormulaNode node = {term, 0, formula_loop(term, is_exact)};
        for (std::size_t i = 0; i < node.arguments.size(); ++i)
        {
          node.arguments[i] = arguments[std::min(i, arguments.size() - 1)];
          node.inputs |= nodes[node.arguments[i]].inputs;
        }
        return node;
      }

      unsigned int folded_or_merged(const FormulaNode &node)
      {
        if (node.inputs != 0)
          return merged(node);
        const Simd a = nodes[node.arguments[0]].term.number,
                   b = nodes[node.arguments[1]].term.number,
                   c = nodes[node.arguments[2]].term.number;
        Simd value = 0.;
        node.loop(node.term, {&a}, {&b}, {&c}, &value, 1);
        return number(value[0]);
      }

      unsigned int merged(const FormulaNode &node)
      {
        // The bits tell -0 from 0, and can be ordered even if they are a NaN.
        std::uint64_t bits = 0;
        std::memcpy(&bits, &node.term.number, sizeof(bits));
        const auto [entry, is_new] =
            known.emplace(Key(node.term.name, bits, node.term.variable,
                              reinterpret_cast<std::uintptr_t>(node.loop), node.arguments),
                          nodes.size());
        if (is_new)
          nodes.push_back(node);
        return entry->second;
      }

      using Key = std::tuple<std::string, std::uint64_t, unsigned int, std::uintptr_t,
                             std::array<unsigned int, 3>>;

      std::vector<FormulaNode> &nodes;
      const unsigned int n_fixed;
      std::map<Key, unsigned int> known;
    };
  } // namespace

  bool FormulaNode::is_sharp() const
  {
    static const std::set<std::string> mild = {"+",    "-",   "*",   "/",   "negative", "pow",
                                               "sqrt", "abs", "min", "max", "log"};
    return loop != nullptr && mild.count(term.name) == 0;
  }

  FormulaGraph::FormulaGraph(const std::vector<const Formula *> &formulas,
                             const unsigned int n_fixed)
  {
    FormulaGraphBuilder builder(nodes, n_fixed);
    for (const Formula *const formula : formulas)
    {
      // Each formula leaves its result on this stack.
      const std::vector<FormulaTerm> terms = formula->terms();
      const std::vector<bool> forgiven = forgiven_terms(terms);
      std::map<unsigned int, unsigned int> defined;
      for (std::size_t i = 0; i < terms.size(); ++i)
      {
        const FormulaTerm &term = terms[i];
        AssertIndexRange(term.n_arguments, results.size() + 1);
        const std::vector<unsigned int> arguments(results.end() - term.n_arguments, results.end());
        results.resize(results.size() - arguments.size());
        if (term.name == "define")
          defined[term.variable] = arguments[0];
        else
          results.push_back(term.name == "defined" ? defined.at(term.variable)
                                                   : builder.take(term, arguments, forgiven[i]));
      }
    }
    AssertDimension(results.size(), formulas.size());
  }
} // namespace rkdleg::internal
