#include "input/formula.h"
#include "base/units.h"
#include "input/formula_syntax.h"
#include "input/parameter_use.h"

#include <rkdleg/base/errors.h>

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <cstring>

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
    mu::Parser mu;
    std::vector<double> values;
  };

  Formula::Formula(const Parameters &parameters, const std::string &name,
                   const std::vector<std::string> &variables,
                   const std::map<std::string, double> &constants,
                   const std::optional<ListItem> &item)
      : parser(std::make_unique<Parser>()),
        subject(complaint_start(parameters, name) + (item ? "where " + item->label : "which") + " ")
  {
    mu::Parser &mu = parser->mu;
    FormulaNames names = {variables, {}};
    parser->values.resize(variables.size());
    for (std::size_t i = 0; i < variables.size(); ++i)
      mu.DefineVar(variables[i], &parser->values[i]);
    for (const auto &[constant, value] : constants)
    {
      mu.DefineConst(constant, value);
      names.values.push_back(constant);
    }
    define_functions(mu);
    for (const auto &[word, function] : mu.GetFunDef())
      names.functions[word] = function.GetArgc();

    // The optimiser casts the constant sides of && and || to int, so that 0.5 is false. And it
    // multiplies brackets out, so that (t - 49) / 49 is below 0 at t = 49.
    mu.EnableOptimizer(false);
    try
    {
      mu.SetExpr(in_muparser_syntax(item ? item->text : parameters.text(name), names));
      mu.Eval();
    }
    catch (const Complaint &complaint)
    {
      reject(std::string(complaint.what()).substr(std::strlen("which ")));
    }
    catch (const mu::ParserError &error)
    {
      reject((item ? "is one that " : "") + ("muParser refuses: " + error.GetMsg()));
    }
  }

  Formula::Formula(Formula &&) noexcept = default;
  Formula &Formula::operator=(Formula &&) noexcept = default;
  Formula::~Formula() = default;

  double Formula::operator()(const std::initializer_list<double> values) const
  {
    std::copy(values.begin(), values.end(), parser->values.begin());
    return parser->mu.Eval();
  }

  double Formula::operator()(const std::vector<double> &values) const
  {
    std::copy(values.begin(), values.end(), parser->values.begin());
    return parser->mu.Eval();
  }

  std::vector<FormulaTerm> Formula::terms() const
  {
    // uses() discards the bytecode, and this makes it again.
    const mu::Parser &mu = parser->mu;
    mu.Eval();

    std::vector<FormulaTerm> terms;
    for (const mu::SToken *token = mu.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token)
      if (token->Cmd == mu::cmVAL)
        terms.push_back({"number", 0, token->Val.data2});
      else if (token->Cmd == mu::cmVAR)
        terms.push_back(
            {"variable", 0, 0, static_cast<unsigned int>(token->Val.ptr - parser->values.data())});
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

  bool Formula::uses(const std::string &variable) const
  {
    return parser->mu.GetUsedVar().count(variable) > 0;
  }
} // namespace rkdleg::internal
