#include "input/formula_tokens.h"
#include "base/text.h"
#include "base/units.h"
#include "input/text_file.h"

#include <algorithm>
#include <string_view>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *decimal_digits = "0123456789",
                         *name_letters =
                             "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

    /// What other languages and print have, by the cure. The longer symbols come first.
    const std::vector<std::pair<std::vector<std::string>, std::string>> foreign_symbols = {
        {{"=<", "< =", "\u2264"}, "Write <=."},
        {{"=>", "> =", "\u2265"}, "Write >=."},
        {{"<>", "~=", "/=", "! =", "\u2260"}, "Write !=."},
        {{"="}, "Write == to compare."},
        {{"&", "\u2227"}, "Write &&."},
        {{"|", "\u2228"}, "Write || for \"or\", and abs(x) for |x|."},
        {{"!", "~", "\u00ac"}, "Write (condition) == 0 for \"not\"."},
        {{"%"}, "Write a - b * floor(a / b) for a remainder."},
        {{"[", "]", "{", "}"}, "Write round brackets."},
        {{";"}, "Write a comma between arguments, and numbers with a decimal point."},
        {{"\u00d7", "\u00b7", "\u22c5", "\u2217"}, "Write *."},
        {{"\u00f7"}, "Write /."},
        {{"\u00b2", "\u00b3", "\u00b9", "\u2074", "\u207b"}, "Write a power with ^, as in x^2."},
        {{"\u221a"}, "Write sqrt(x)."},
        {{"\u03c0"}, "Write pi."},
        {{"\u03a9"}, "Write Omega."},
        {{"\u00b0"}, "Write an angle in radians, as in 30 * pi / 180."}};

    std::size_t end_of_run(const std::string_view text, const char *const letters,
                           const std::size_t start = 0)
    {
      return std::min(text.find_first_not_of(letters, start), text.size());
    }

    /// Of the number with which `text` starts, or 0.
    std::size_t number_length(const std::string_view text)
    {
      const auto has = [&](const std::size_t at, const std::string_view letters)
      { return at < text.size() && letters.find(text[at]) != std::string::npos; };
      if (!has(has(0, ".") ? 1 : 0, decimal_digits))
        return 0;
      std::size_t end = end_of_run(text, decimal_digits);
      if (has(end, "."))
        end = end_of_run(text, decimal_digits, end + 1);
      const std::size_t exponent = end + (has(end + 1, "+-") ? 2 : 1);
      return has(end, "eEdD") && has(exponent, decimal_digits)
                 ? end_of_run(text, decimal_digits, exponent)
                 : end;
    }

    /// Of the operator, bracket or comma with which `text` starts.
    std::size_t symbol_length(const std::string_view text)
    {
      for (const char *const pair : {"**", "<=", ">=", "==", "!=", "&&", "||"})
        if (text.substr(0, 2) == pair)
          return 2;
      for (const auto &[symbols, cure] : foreign_symbols)
        for (const std::string &symbol : symbols)
          if (text.substr(0, symbol.size()) == symbol)
            refuse_formula("Formulas have no " + in_quotes(symbol) + ". " + cure);
      if (end_of_run(text.substr(0, 1), "+-*/^<>?:(),") == 1)
        return 1;

      std::size_t length = 1; // with the further bytes of a letter in UTF-8
      while (length < text.size() && (text[length] & 0xc0) == 0x80)
        ++length;
      refuse_formula("Formulas have no " + in_quotes(std::string(text.substr(0, length))) +
                     ". The operators are + - * / ^ < <= > >= == != && || and ? :.");
    }
  } // namespace

  void refuse_formula(const std::string &fault_and_cure)
  {
    throw Complaint("which does not parse. " + fault_and_cure);
  }

  std::vector<FormulaToken> tokens_of_formula(const std::string &formula)
  {
    using Kind = FormulaToken::Kind;
    const std::string plain = with_plain_punctuation(formula);
    std::vector<FormulaToken> tokens;
    for (std::string_view rest = plain; tokens.empty() || tokens.back().kind != Kind::end;)
    {
      const std::size_t spaces = end_of_run(rest, " \f\v");
      rest.remove_prefix(spaces);

      const std::size_t number = number_length(rest);
      const std::size_t word = number > 0 ? number : end_of_run(rest, name_letters);
      const Kind kind = rest.empty() ? Kind::end
                        : number > 0 ? Kind::number
                        : word > 0   ? Kind::name
                                     : Kind::symbol;
      std::string text(rest.substr(0, kind == Kind::symbol ? symbol_length(rest) : word));
      rest.remove_prefix(text.size());

      if (kind == Kind::number)
        std::replace_if(
            text.begin(), text.end(), [](const char c) { return c == 'd' || c == 'D'; }, 'e');
      tokens.push_back({kind, text == "**" ? "^" : text, spaces > 0});
    }
    return tokens;
  }

  std::set<std::string> names_in_formula(const std::string &formula)
  try
  {
    std::set<std::string> names;
    for (const FormulaToken &token : tokens_of_formula(formula))
      if (token.kind == FormulaToken::Kind::name)
        names.insert(token.text);
    return names;
  }
  catch (const Complaint &)
  {
    return {};
  }
} // namespace rkdleg::internal
