#include "input/formula.h"
#include "base/units.h"
#include "input/definitions.h"
#include "input/formula_syntax.h"
#include "input/formula_tokens.h"
#include "input/parameter_use.h"

#include <rkdleg/base/errors.h>

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <list>

namespace rkdleg::internal
{
  namespace
  {
    double formula_power(const double x, const double y)
    {
      return std::pow(x, y);
    }

    void define_functions(mu::Parser &mu)
    {
      // What deal.II adds to muParser's functions.
      mu.DefineFun(
          "if", +[](double test, double yes, double no) { return test != 0 ? yes : no; });
      mu.DefineFun("pow", formula_power);
      using Functions = std::map<std::string, double (*)(double)>;
      for (const auto &[word, function] : Functions{{"log", std::log},
                                                    {"floor", std::floor},
                                                    {"ceil", std::ceil},
                                                    {"erf", std::erf},
                                                    {"erfc", std::erfc}})
        mu.DefineFun(word, function);

      // muParser's _pi has 13 digits. It makes these functions from log, so that log2(2^29) is not
      // 29, and asinh(-1e9) is infinite.
      mu.DefineConst("_pi", std::acos(-1.));
      for (const auto &[word, function] : Functions{{"log2", std::log2},
                                                    {"asinh", std::asinh},
                                                    {"acosh", std::acosh},
                                                    {"atanh", std::atanh}})
        mu.DefineFun(word, function);

      // muParser's rint rounds every half upwards, and its abs keeps the sign of -0.
      for (const auto &[word, function] : Functions{{"rint", std::rint}, {"abs", std::fabs}})
        mu.DefineFun(word, function);
    }

    FormulaTerm term_of_call(const mu::Parser &mu, const mu::SToken &token)
    {
      // The count is negative for a function that takes any number of arguments. The minus sign is
      // the only call that has no name, since in_muparser_syntax() drops a plus sign.
      const int count = token.Fun.argc;
      const auto address = token.Fun.cb._pRawFun;
      FormulaTerm term = {"negative", static_cast<unsigned int>(std::abs(count))};
      for (const auto &[word, function] : mu.GetFunDef())
        if (function.GetAddr() == reinterpret_cast<void *>(address))
          term.name = word;
      if (count == 1)
        term.unary = reinterpret_cast<mu::fun_type1>(address);
      else if (count == 2)
        term.binary = reinterpret_cast<mu::fun_type2>(address);
      return term;
    }
  } // namespace

  struct Formula::Parser
  {
    /// It may use the first `n_known` names. Throws a Complaint, or muParser's error.
    void add_part(const std::string &text, const std::size_t n_known)
    {
      mu::Parser &mu = parts.emplace_back();
      FormulaNames known = {{names.begin(), names.begin() + n_known}, {}};
      for (std::size_t i = 0; i < n_known; ++i)
        mu.DefineVar(names[i], &values[i]);
      for (const auto &[constant, value] : constants)
      {
        mu.DefineConst(constant, value);
        known.values.push_back(constant);
      }
      define_functions(mu);
      for (const auto &[word, function] : mu.GetFunDef())
        known.functions[word] = function.GetArgc();

      // The optimiser casts the constant sides of && and || to int, so that 0.5 is false. And it
      // multiplies brackets out, so that (t - 49) / 49 is below 0 at t = 49.
      mu.EnableOptimizer(false);
      mu.SetExpr(in_muparser_syntax(text, known));
      mu.Eval();
    }

    void append_terms(const mu::Parser &mu, std::vector<FormulaTerm> &terms) const
    {
      for (const mu::SToken *token = mu.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token)
        if (token->Cmd == mu::cmVAL)
          terms.push_back({"number", 0, token->Val.data2});
        else if (token->Cmd == mu::cmVAR)
        {
          const auto place = static_cast<unsigned int>(token->Val.ptr - values.data());
          terms.push_back({place < n_variables ? "variable" : "defined", 0, 0, place});
        }
        else if (token->Cmd == mu::cmFUNC)
          terms.push_back(term_of_call(mu, *token));
        else if (token->Cmd == mu::cmPOW)
          terms.push_back({"pow", 2, 0, 0, nullptr, formula_power});
        else if (token->Cmd <= mu::cmLOR)
          terms.push_back({mu.GetOprtDef()[token->Cmd], 2});
        else if (token->Cmd == mu::cmENDIF)
          terms.push_back({"if", 3});
        else if (token->Cmd != mu::cmIF && token->Cmd != mu::cmELSE)
          throw std::logic_error("muParser's bytecode has an unknown command.");
    }

    std::size_t n_variables;
    std::map<std::string, double> constants;

    /// Of the variables, and then of the definitions. The formula's own value comes last.
    std::vector<std::string> names;
    std::vector<double> values = {};

    /// The definitions that are used and then the formula itself, with their places in `values`.
    std::list<mu::Parser> parts = {};
    std::vector<unsigned int> places = {};
  };

  Formula::Formula(const Parameters &parameters, const std::string &name,
                   const std::vector<std::string> &variables,
                   const std::map<std::string, double> &constants,
                   const std::optional<ListItem> &item, const std::vector<NamedItem> &definitions)
      : parser(new Parser{variables.size(), constants, variables}),
        subject(complaint_start(parameters, name) + (item ? "where " + item->label : "which") + " ")
  {
    const std::string text = item ? item->text : parameters.text(name);
    used = names_in_formula(text);
    for (auto definition = definitions.rbegin(); definition != definitions.rend(); ++definition)
      if (uses(definition->name))
        used.merge(names_in_formula(definition->value));

    for (const NamedItem &definition : definitions)
      parser->names.push_back(definition.name);
    parser->values.resize(parser->names.size() + 1);
    const auto add = [&](const std::string &part, const std::size_t place, const std::string &start)
    {
      try
      {
        parser->add_part(part, place);
        parser->places.push_back(place);
      }
      catch (const Complaint &complaint)
      {
        throw InputError(start + (complaint.what() + std::strlen("which ")));
      }
      catch (const mu::ParserError &error)
      {
        throw InputError(start + (item || start != subject ? "is one that " : "") +
                         "muParser refuses: " + error.GetMsg());
      }
    };
    for (std::size_t k = 0; k < definitions.size(); ++k)
      if (uses(definitions[k].name))
        add(definitions[k].value, variables.size() + k,
            complaint_start(parameters, definitions_name) + "where the definition of " +
                definitions[k].name +
                (name == definitions_name ? " " : ", as a part of " + name + ", "));
    add(text, parser->names.size(), subject);
  }

  Formula::Formula(Formula &&) noexcept = default;
  Formula &Formula::operator=(Formula &&) noexcept = default;
  Formula::~Formula() = default;

  double *Formula::variables() const
  {
    return parser->values.data();
  }

  double Formula::evaluate() const
  {
    auto place = parser->places.begin();
    for (const mu::Parser &part : parser->parts)
      parser->values[*place++] = part.Eval();
    return parser->values.back();
  }

  double Formula::operator()(const std::vector<double> &values) const
  {
    std::copy(values.begin(), values.end(), variables());
    return evaluate();
  }

  std::vector<FormulaTerm> Formula::terms() const
  {
    std::vector<FormulaTerm> terms;
    auto place = parser->places.begin();
    for (const mu::Parser &part : parser->parts)
    {
      parser->append_terms(part, terms);
      terms.push_back({"define", 1, 0, *place++});
    }
    terms.pop_back();
    return terms;
  }

  void Formula::reject(const std::string &complaint) const
  {
    throw InputError(subject + complaint);
  }

  bool Formula::is_built_in(const std::string &name)
  {
    mu::Parser mu;
    define_functions(mu);
    return mu.GetFunDef().count(name) + mu.GetConst().count(name) > 0;
  }
} // namespace rkdleg::internal
