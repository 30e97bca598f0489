#include "../message_of.h"
#include "base/text.h"
#include "input/formula.h"
#include "support.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal::formula_test
{
  Formula formula_of(const std::string &text)
  {
    Parameters parameters;
    parameters.declare("Height", text, "");
    return {parameters, "Height", {"x", "y1d2"}, {{"pi", pi}}};
  }

  /// The values at x = 3 and y1d2 = 49.
  void expect_values(const std::vector<std::pair<std::string, double>> &cases)
  {
    for (const auto &[text, value] : cases)
      EXPECT_EQ(formula_of(text)({3, 49}), value) << text;
  }

  TEST(Formulas, RankOperatorsAsOnPaper)
  {
    expect_values({{"-x^2", -9},
                   {"-2**2", -4},
                   {"2^-x", 0.125},
                   {"2^-x*8", 1},
                   {"2^-x^2", 1. / 512},
                   {"2^x^2", 512},
                   {"x/2*4", 6},
                   {"x/-2/4", -0.375},
                   {"1 - -x", 4},
                   {"- -+x", 3},
                   {"1 || 0 && 0", 1},
                   {"x < 1 ? 5 : x < 4 ? 6 : 7", 6},
                   {"x ? 0 ? 5 : 6 : 7", 6}});
  }

  TEST(Formulas, UnderstandFortranAndPastedText)
  {
    expect_values(
        {{"5d-1 * y1d2 + 2.5E1 + 1.D1 + .5", 60}, {"pow (2,\tx)", 8}, {"1\u00a0\u2212 x", -2}});
  }

  TEST(Formulas, ChainComparisons)
  {
    expect_values({{"0 < x < 2", 0},
                   {"4 < x < 5", 0},
                   {"2 < x <= 3", 1},
                   {"5 > x > 2", 1},
                   {"-4 < -x < -2 < 0", 1},
                   {"0 < x < 2 || 0", 0},
                   {"2 < (2 < x < 4) + 2 < 4", 1},
                   {"if(0 < x < 2, 5, 6)", 6},
                   {"0 < max(x, 1) < 2 ? 5 : 6", 6}});
  }

  TEST(Formulas, CompareTruthValues)
  {
    expect_values({{"(0 < x) < 2", 1},
                   {"(x < 1) == (x < 2)", 1},
                   {"x < 1 == (x < 2)", 1},
                   {"x > 1 != (x < 2) && 1", 1},
                   {"x < 1 == 0", 1},
                   {"(x > 2 == 1) * 5", 5}});
  }

  TEST(Formulas, TakeAnyNumberButZeroAsTrue)
  {
    expect_values({{"0.5 && 1", 1},
                   {"0 || -0.5", 1},

                   {"0.5 && x", 1},
                   {"sin(1) || 0", 1},
                   {"if(0.5, 1, 2)", 1},
                   {"0.5 ? 1 : 2", 1}});
  }

  TEST(Formulas, AreComputedAsTheyAreWritten)
  {
    // Multiplied out, these would round 1/49 first, and overflow.
    expect_values(
        {{"floor((y1d2 - 49) / 49)", 0}, {"(y1d2 - 49) / 49 >= 0", 1}, {"(x - 3) * 1e308", 0}});
  }

  TEST(Formulas, HaveAccurateFunctions)
  {
    expect_values({{"_pi", pi},
                   {"log2(2^29)", 29},
                   {"log10(1000)", 3},
                   {"log(1) + ln(1)", 0},
                   {"asinh(1e-20)", 1e-20},
                   {"atanh(1e-20)", 1e-20},
                   {"atan2(1, 0)", pi / 2},
                   {"sign(-x) + sign(0)", -1},
                   {"rint(-2.6)", -3},
                   {"rint(2.5)", 2},
                   {"rint(3.5)", 4},
                   {"rint(-1.5)", -2},
                   {"rint(0.49999999999999994)", 0},
                   {"rint(2^52 + 1)", 0x1p52 + 1},
                   {"atan2(abs(-0), -1)", pi}});
    EXPECT_DOUBLE_EQ(formula_of("log(exp(x))")({3, 0}), 3);
    EXPECT_DOUBLE_EQ(formula_of("asinh(-1e9)")({0, 0}), -std::log(2e9));
    EXPECT_DOUBLE_EQ(formula_of("acosh(1e200)")({0, 0}), std::log(2e200));
  }

  TEST(Formulas, TakeCommasAsSeparatorsWhereNothingSpeaksAgainstIt)
  {
    expect_values({{"max(0,5*x)", 15},
                   {"min(4,5,x)", 3},
                   {"max(0, 5, x)", 5},
                   {"max(1,0.5, 0)", 1},
                   {"if(x > 0, 1,0)", 1},
                   {"max(min(4,5), x)", 4}});
  }

  TEST(Formulas, AreRefusedWithTheCure)
  {
    std::string nested = "x";
    for (unsigned int depth = 0; depth < 40; ++depth)
      nested = "0<(" + nested + ")<2";
    for (const auto &[cure, texts] : std::map<std::string, std::vector<std::string>>{
             {"a == b && b == c", {"x == 3 == 3", "x == 1 == 1"}},
             {"a < b && b > c", {"1 < x > 2"}},
             {"a < b && b == c",
              {"1 < x == 2 < x", "1 < x == 3", "1 < x == 1 + 2", "1 < x == (3)"}},
             {"in brackets", {"x != 1 != 2", "4 < x < 5 == 0", "(1 < x) == x < 2"}},
             {"* for a product",
              {"2pi", "2 x", "1/2x", "2(x + 1)", "(x)(x)", "x(2)", "1 000", "1.2.3"}},
             {"sin(x)", {"sin x", "sin^2(x)", "sin"}},
             {"Write &&", {"x & 1", "x and 1", "x AND 1"}},
             {"Write ||", {"x | 1", "x or 1", "|x|"}},
             {"(condition) == 0", {"!x", "not x"}},
             {"floor(a / b)", {"x % 2", "mod(x, 2)"}},
             {"Write <=", {"x =< 1", "x < = 1", "x \u2264 1"}},
             {"Write !=", {"x <> 1", "x /= 1"}},
             {"Write ==", {"x = 1"}},
             {"Write *", {"2 \u00d7 x"}},
             {"x^2", {"x\u00b2"}},
             {"Write pi", {"2*\u03c0"}},
             {"exp(x)", {"e^x", "2e + 3"}},
             {"\"\u03bb\". The operators", {"\u03bb"}},
             {"may use x, y1d2, pi, and the functions abs, ", {"y", "Sin(x)"}},
             {"decimal point",
              {"0,5", "(0,5)", "sin(0,5)", "max(0,5, 1)", "min(x, 2*0,5)", "max(1,000)",
               "max(x ? 0,5 : 1)"}},
             {"takes 2 arguments, not 1", {"atan2(x)"}},
             {"value is missing", {"2 *", "* 2", "max(x,)", "max()", "x ? : 1", "max(x ? 1 :, 2)"}},
             {"condition ? a : b", {"x ? 1", "1 : 2", "(x ? 1) : 2"}},
             {"Add a \")\"", {"(1"}},
             {"add a \"(\"", {"1)"}},
             {"below 1e308", {"1e999"}},
             {"Write 0", {"", " "}},
             {"Shorten it", {nested}}})
      for (const std::string &text : texts)
        EXPECT_PRED_FORMAT2(testing::IsSubstring, cure,
                            tests::message_of<InputError>([&] { formula_of(text); }))
            << text;
  }

  /// Random trees, each as its value and as text with no more brackets than paper needs.
  class RandomFormulas
  {
  public:
    enum Rank
    {
      choice,
      either,
      both,
      comparison,
      sum,
      product,
      sign,
      power,
      atom
    };

    struct Term
    {
      std::string text;
      double value;
    };

    double x = 0;

    /// In brackets if it binds less tightly than `least`.
    Term term(const unsigned int depth, const int least)
    {
      const int rank = depth == 0 ? atom : pick(atom + 1);
      const Term bare = depth == 0 ? leaf() : node(depth - 1, rank);
      return rank < least ? Term{"(" + bare.text + ")", bare.value} : bare;
    }

  private:
    int pick(const int count) { return static_cast<int>(random(0, count)); }

    Term leaf()
    {
      const double number = pick(7) / 2.;
      return pick(3) == 0 ? Term{"x", x} : Term{exact_text(number), number};
    }

    Term node(const unsigned int depth, const int rank)
    {
      const bool groups_from_left = rank != choice && rank != comparison && rank < sign;
      const Term a = term(depth, rank == atom                       ? choice
                                 : groups_from_left || rank == sign ? rank
                                                                    : rank + 1);
      const Term b = term(depth, rank == atom || rank == choice ? choice
                                 : rank == power                ? sign
                                                                : rank + 1);
      const auto joined = [&](const std::string &symbol, const double value) {
        return Term{a.text + symbol + b.text, value};
      };
      const bool first = pick(2) == 0;
      switch (rank)
      {
      case choice:
      {
        const Term c = term(depth, choice);
        return {a.text + " ? " + b.text + " : " + c.text, a.value != 0 ? b.value : c.value};
      }
      case either:
        return joined(" || ", a.value != 0 || b.value != 0);
      case both:
        return joined("&&", a.value != 0 && b.value != 0);
      case comparison:
      {
        if (pick(2) == 0)
          return first ? joined(" == ", a.value == b.value) : joined("!=", a.value != b.value);
        const Term c = term(depth, sum);
        return first ? Term{a.text + "<" + b.text + " <= " + c.text,
                            1. * (a.value < b.value && b.value <= c.value)}
                     : Term{a.text + ">=" + b.text + " > " + c.text,
                            1. * (a.value >= b.value && b.value > c.value)};
      }
      case sum:
        return first ? joined("+", a.value + b.value) : joined(" - ", a.value - b.value);
      case product:
        return first ? joined("*", a.value * b.value) : joined(" / ", a.value / b.value);
      case sign:
        return {(first ? "-" : "+") + a.text, first ? -a.value : a.value};
      case power:
        return joined(first ? "^" : "**", std::pow(a.value, b.value));
      default:
        return first ? Term{"floor (" + a.text + ")", std::floor(a.value)}
                     : Term{"max(" + a.text + ", " + b.text + ")", std::max(a.value, b.value)};
      }
    }

    Random random;
  };

  TEST(Formulas, HaveTheValueOfTheirTree)
  {
    RandomFormulas formulas;
    for (unsigned int trial = 0; trial < 1000; ++trial)
    {
      formulas.x = trial % 9 / 2. - 2;
      const auto [text, expected] = formulas.term(1 + trial % 4, RandomFormulas::choice);
      const double value = formula_of(text)({formulas.x, 0});
      ASSERT_TRUE(value == expected || (std::isnan(value) && std::isnan(expected)))
          << text << " is " << value << " at x = " << formulas.x << ", not " << expected;
    }
  }
} // namespace rkdleg::internal::formula_test
