// muParser ranks operators as paper does, but for comparisons: it takes 0<x<1 as (0<x)<1, which
// always holds. And its messages name no cure. So each formula is walked once before it sees it.
#include "input/formula_syntax.h"
#include "base/text.h"
#include "input/formula_tokens.h"

#include <algorithm>
#include <cmath>

namespace rkdleg::internal
{
  namespace
  {
    /// muParser's limit. It also stops nested chains, which double the text at each level.
    constexpr std::size_t max_formula_length = 20000;

    bool is_listed(const std::string &word, const std::vector<std::string> &words)
    {
      return std::find(words.begin(), words.end(), word) != words.end();
    }

    bool is_comparison(const std::string &symbol)
    {
      return is_listed(symbol, {"<", "<=", ">", ">=", "==", "!="});
    }

    /// Whether it binds less tightly than a comparison. The end has no text.
    bool ends_comparison(const std::string &symbol)
    {
      return is_listed(symbol, {"&&", "||", "?", ":", ",", ")", ""});
    }

    class FormulaWalk
    {
    public:
      FormulaWalk(const std::string &formula, const FormulaNames &names)
          : tokens(tokens_of_formula(formula)), names(names)
      {
      }

      std::string translate()
      {
        if (tokens.size() == 1)
          refuse_formula("It is empty. Write 0 for nothing.");
        for (at = 0; at < tokens.size(); ++at)
        {
          if (tokens[at].kind == Kind::name)
            require_known(tokens[at].text);
          if (awaits_value)
            take_value();
          else
            take_operator();
          if (result.size() >= max_formula_length)
            refuse_formula("It is longer than the limit of " + std::to_string(max_formula_length) +
                           " characters. Shorten it, or give the field in a file.");
        }
        return result;
      }

    private:
      using Kind = FormulaToken::Kind;

      /// The whole formula, or a pair of brackets that is open.
      struct Bracket
      {
        /// Whose arguments it holds, if any function's.
        std::string function = {};

        /// The tokens between the arguments.
        std::vector<std::size_t> commas = {};

        /// The ? that still await their :.
        unsigned int questions = 0;

        /// The last comparison of the chain that is being read, and where its right side starts in
        /// the result.
        std::string comparison = {};
        std::size_t right_side = 0;

        /// Whether another comparison came before that one.
        bool is_chain = false;
      };

      void require_known(const std::string &name) const
      {
        if (is_listed(name, names.values) || names.functions.count(name) > 0 || name == "_pi" ||
            name == "_e")
          return;
        const std::map<std::string, std::string> cures = {
            {"and", "Write &&."},
            {"or", "Write ||."},
            {"not", "Write (condition) == 0."},
            {"mod", "Write a - b * floor(a / b)."},
            {"e", "Write exp(x) for e^x, and 1e3 with no spaces."}};
        const std::string fault = "The name " + in_quotes(name) + " is not known. ";
        if (const auto cure = cures.find(folded(name)); cure != cures.end())
          refuse_formula(fault + cure->second);

        std::vector<std::string> functions;
        functions.reserve(names.functions.size());
        for (const auto &function : names.functions)
          functions.push_back(function.first);
        refuse_formula(fault + "A formula may use " + join(names.values) + ", and the functions " +
                       join(functions) + ".");
      }

      void take_value()
      {
        const auto &[kind, text, follows_space] = tokens[at];
        if (text == "+" || text == "-")
        {
          // muParser takes one sign only.
          is_negated = is_negated != (text == "-");
          return;
        }
        result += (is_negated ? "-" : "") + text;
        is_negated = false;

        if (names.functions.count(text) > 0)
        {
          if (tokens[++at].text != "(")
            refuse_formula("The function " + text + " has no bracket after it. Write " + text +
                           "(x), and " + text + "(x)^2 for its square.");
          result += '(';
          brackets.push_back({text});
        }
        else if (text == "(")
          brackets.emplace_back();
        else if (kind == Kind::symbol || kind == Kind::end)
          refuse_formula("A value is missing " +
                         (kind == Kind::end ? "at the end" : "before " + in_quotes(text)) +
                         ". Add one" +
                         (at > 0 ? ", or remove the " + in_quotes(tokens[at - 1].text) : "") + ".");
        else
          awaits_value = false;

        if (kind == Kind::number && std::isinf(std::strtod(text.c_str(), nullptr)))
          refuse_formula(text + " is too large. Write a number below 1e308.");
      }

      void take_operator()
      {
        const auto &[kind, text, follows_space] = tokens[at];
        if (kind == Kind::number || kind == Kind::name || text == "(")
          refuse_formula("An operator is missing between " + in_quotes(tokens[at - 1].text) +
                         " and " + in_quotes(text) +
                         ". Write * for a product, and a number with no spaces or separators.");

        Bracket &bracket = brackets.back();
        if (is_comparison(text))
          take_comparison(bracket);
        else if (ends_comparison(text))
          bracket.comparison.clear();

        if (text == "?")
          ++bracket.questions;
        else if (text == ":" && bracket.questions-- == 0)
          refuse_formula("A \":\" has no \"?\". Write condition ? a : b, or / to divide.");
        else if (text == "," && bracket.function.empty())
          refuse_formula("It has a comma outside a function. Write a decimal point.");
        else if (is_listed(text, {",", ")", ""}) && bracket.questions > 0)
          refuse_formula("A \"?\" has no \":\". Write condition ? a : b, with decimal points.");

        if (text == ",")
          bracket.commas.push_back(at);
        else if (text == ")")
          close_bracket();
        else if (kind == Kind::end && brackets.size() > 1)
          refuse_formula("A bracket is never closed. Add a \")\".");
        result += text;
        awaits_value = text != ")";
      }

      /// a < b <= c becomes a < b && b <= c.
      void take_comparison(Bracket &bracket)
      {
        const std::string &first = bracket.comparison, &second = tokens[at].text;
        const bool goes_on = is_inequality(first) && first[0] == second[0];
        const bool compares_truth = is_inequality(first) && !bracket.is_chain &&
                                    !is_inequality(second) && is_truth_value(at + 1);
        if (goes_on)
          result += "&&" + result.substr(bracket.right_side);
        else if (!first.empty() && !compares_truth)
          refuse_formula("The chain of comparisons a " + first + " b " + second +
                         " c can be read in two ways. Write a " + first + " b && b " + second +
                         " c if both must hold, or put each comparison in brackets.");
        bracket.is_chain = goes_on;
        bracket.comparison = second;
        bracket.right_side = result.size() + second.size();
      }

      static bool is_inequality(const std::string &comparison)
      {
        return comparison[0] == '<' || comparison[0] == '>';
      }

      /// Whether the side that starts at this token is 0, 1 or a condition in brackets. In
      /// a < b == 0 and a < b != (c < d), it is the truth of a < b that is compared.
      bool is_truth_value(std::size_t token) const
      {
        bool is_condition = is_listed(tokens[token].text, {"0", "1", "0.", "1.", "0.0", "1.0"});
        for (int depth = 0; tokens[token].kind != Kind::end;)
        {
          const std::string &text = tokens[token++].text;
          depth += (text == "(" ? 1 : 0) - (text == ")" ? 1 : 0);
          is_condition = is_condition || is_comparison(text);
          if (depth <= 0)
            break;
        }
        return is_condition && ends_comparison(tokens[token].text);
      }

      void close_bracket()
      {
        if (brackets.size() == 1)
          refuse_formula("A \")\" closes no bracket. Remove it, or add a \"(\".");
        if (const Bracket &bracket = brackets.back(); !bracket.function.empty())
        {
          const int wanted = names.functions.at(bracket.function);
          const int given = static_cast<int>(bracket.commas.size()) + 1;
          if (wanted < 0)
            require_no_decimal_comma(bracket);
          else if (given != wanted)
            refuse_formula("The function " + bracket.function + " takes " + std::to_string(wanted) +
                           (wanted == 1 ? " argument" : " arguments") + ", not " +
                           std::to_string(given) +
                           ". Write commas between arguments only, and decimal points in numbers.");
        }
        brackets.pop_back();
      }

      /// No count of arguments shows one in max(0,5, x) or max(0,05*x), but the spaces or the
      /// zero do. max(0,5*x) and max(0,5,x) are how many people write lists.
      void require_no_decimal_comma(const Bracket &bracket) const
      {
        const auto is_spaced = [&](const std::size_t comma)
        { return tokens[comma].follows_space || tokens[comma + 1].follows_space; };
        const auto leading_digits = [](const std::string &text)
        { return std::min(text.find_first_not_of("0123456789"), text.size()); };
        const bool has_spaces =
            std::any_of(bracket.commas.begin(), bracket.commas.end(), is_spaced);
        for (const std::size_t comma : bracket.commas)
        {
          const std::string &whole = tokens[comma - 1].text, &fraction = tokens[comma + 1].text;
          const std::size_t digits = leading_digits(fraction);
          if (!is_spaced(comma) && leading_digits(whole) == whole.size() && digits > 0 &&
              fraction.find('.') == std::string::npos &&
              (has_spaces || (digits > 1 && fraction[0] == '0')))
            refuse_formula("The comma in " + in_quotes(whole + "," + fraction) +
                           " could be part of a number. Write one number with a decimal point "
                           "and no separators, or a space after the comma for two.");
        }
      }

      const std::vector<FormulaToken> tokens;
      const FormulaNames &names;

      /// The token that is being read.
      std::size_t at = 0;

      bool awaits_value = true, is_negated = false;
      std::vector<Bracket> brackets = std::vector<Bracket>(1);
      std::string result;
    };
  } // namespace

  std::string in_muparser_syntax(const std::string &formula, const FormulaNames &names)
  {
    return FormulaWalk(formula, names).translate();
  }
} // namespace rkdleg::internal
