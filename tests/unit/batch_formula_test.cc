// The expected values are muParser's.
#include "input/batch_formula.h"
#include "input/definitions.h"
#include "support.h"

#include <list>
#include <random>

namespace rkdleg::internal::batch_formula_test
{
  constexpr std::size_t n_points = 7;
  using Texts = std::vector<std::string>;

  Formula formula_of(const std::string &text, const std::vector<NamedItem> &definitions = {})
  {
    Parameters parameters;
    parameters.declare("Source", text, "");
    declare_definitions(parameters);
    return {parameters, "Source", {"x", "y", "t", "h", "u"}, {{"pi", pi}}, {}, definitions};
  }

  class Trial
  {
  public:
    template <typename Value>
    Value one_of(const std::vector<Value> &values)
    {
      return values[random() % values.size()];
    }

    /// Each # in a pattern becomes a formula in brackets.
    std::string random_formula(const Texts &patterns, const unsigned int depth)
    {
      if (depth == 0 || random() % 8 == 0)
        return one_of<std::string>({"x", "y", "t", "h", "u", "0", "1", "2", "0.3", "pi"});
      std::string text;
      for (const char letter : one_of(patterns))
        text += letter == '#' ? "(" + random_formula(patterns, depth - 1) + ")"
                              : std::string(1, letter);
      return text;
    }

    /// Two batches take turns, as in a sweep. The variables take their values from a list.
    void compare(const std::string &text, const std::vector<double> &values, const double tolerance)
    {
      const Formula formula = formula_of(text);
      const bool uses_u = formula.uses("u");
      const BatchFormula batched({&formula}, 2, n_points);

      std::array<std::array<Simd, n_points>, 2> x, y;
      std::array<std::vector<Simd>, 2> tables;
      for (const unsigned int batch : {0, 1})
      {
        x[batch] = draw(values);
        y[batch] = draw(values);
        tables[batch].resize(batched.n_tables() * n_points);
        const Simd *const fixed[] = {x[batch].data(), y[batch].data()};
        batched.tabulate(fixed, tables[batch].data());
      }

      for (const double t : {one_of(values), one_of(values)})
        for (const unsigned int batch : {0, 1})
        {
          const auto h = draw(values), u = draw(values);
          const Simd *const state[] = {h.data(), uses_u ? u.data() : nullptr};
          batched.look_at(tables[batch].data(), t, state);
          const Simd *const result = batched.values(0);
          for (std::size_t i = 0; i < n_points; ++i)
            for (unsigned int lane = 0; lane < n_lanes; ++lane)
            {
              const std::vector<double> point = {x[batch][i][lane], y[batch][i][lane], t,
                                                 h[i][lane], u[i][lane]};
              const double expected = formula(point), found = result[i][lane];
              ASSERT_TRUE(found == expected || (std::isnan(found) && std::isnan(expected)) ||
                          std::abs(found - expected) / (1 + std::abs(expected)) < tolerance)
                  << text << " is " << found << ", not " << expected << ", at "
                  << testing::PrintToString(point);
            }
        }
    }

    /// Formulas that share two definitions must give what each gives when those are written out.
    void compare_shared(const Texts &patterns, const std::vector<double> &values)
    {
      const std::string first = random_formula(patterns, 3),
                        second = "a - (" + random_formula(patterns, 2) + ")";
      const std::array<std::array<Simd, n_points>, 4> at = {draw(values), draw(values),
                                                            draw(values), draw(values)};
      const Simd *const fixed[] = {at[0].data(), at[1].data()}, *const state[] = {at[2].data(),
                                                                                  at[3].data()};
      const auto results_of = [&](const std::vector<const Formula *> &formulas)
      {
        const BatchFormula batched(formulas, 2, n_points);
        std::vector<Simd> tables(batched.n_tables() * n_points);
        batched.tabulate(fixed, tables.data());
        batched.look_at(tables.data(), 0.7, state);
        std::vector<const Simd *> results(formulas.size());
        for (std::size_t k = formulas.size(); k-- > 0;)
          results[k] = batched.values(k);
        std::vector<double> numbers;
        for (const Simd *const result : results)
          for (std::size_t i = 0; i < n_points * n_lanes; ++i)
            numbers.push_back(std::isnan(result[i / n_lanes][i % n_lanes])
                                  ? 1e99
                                  : result[i / n_lanes][i % n_lanes]);
        return numbers;
      };

      std::list<Formula> named;
      std::vector<const Formula *> all;
      std::vector<double> expected;
      const std::string a = "(" + first + ")", c = "(" + a + second.substr(1) + ")";
      for (unsigned int k = 0; k < 3; ++k)
      {
        const auto [name, text] =
            one_of<std::array<std::string, 2>>({{"a", a}, {"c", c}, {"t", "t"}});
        const std::string rest =
            one_of<std::string>({"", " * (" + random_formula(patterns, 2) + ")"});
        all.push_back(&named.emplace_back(formula_of(name + rest, {{"a", first}, {"c", second}})));
        const Formula plain = formula_of(text + rest);
        const std::vector<double> own = results_of({&plain});
        expected.insert(expected.end(), own.begin(), own.end());
      }
      EXPECT_EQ(results_of(all), expected) << first << "; " << second;
    }

  private:
    std::array<Simd, n_points> draw(const std::vector<double> &values)
    {
      std::array<Simd, n_points> array;
      for (Simd &batch : array)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          batch[lane] = one_of(values);
      return array;
    }

    std::mt19937 random{2024};
  };

  const std::vector<double> awkward = {0, -0., 1, -1, 2, 0.5, -2.5, 49, HUGE_VAL, -HUGE_VAL, NAN};
  const std::vector<double> ordinary = {-1.37, -0.81, -0.113, 0.059, 0.47, 0.93, 1.61};

  /// Operations in which no rounding may differ.
  Texts exact_patterns()
  {
    Texts patterns = {"-#",       "#?#:#",      "if(#,#,#)", "#<#<=#",     "atan2(#,#)", "min(#)",
                      "min(#,#)", "max(#,#,#)", "sum(#,#)",  "avg(#,#,#)", "floor(#/49)"};
    for (const std::string symbol : {"+", "-", "*", "<", "<=", ">", ">=", "==", "!=", "&&", "||"})
      patterns.push_back("#" + symbol + "#");
    for (const std::string function :
         {"abs",  "sign",  "sqrt",  "rint",  "floor", "ceil", "ln",   "log",
          "log2", "log10", "tan",   "asin",  "acos",  "atan", "sinh", "cosh",
          "tanh", "asinh", "acosh", "atanh", "erf",   "erfc"})
      patterns.push_back(function + "(#)");
    patterns.insert(patterns.end(), {"#/h", "1/#", "#^u", "pow(#,0.3)"});
    return patterns;
  }

  TEST(BatchFormulas, KeepJumpsAndValuesThatAreNotFinite)
  {
    Trial trial;
    Texts patterns = exact_patterns();
    for (unsigned int i = 0; i < 1500 && !HasFailure(); ++i)
      trial.compare(trial.random_formula(patterns, 1 + i % 4), awkward, 1e-14);
  }

  TEST(BatchFormulas, RoundSmoothFormulasAlmostAlike)
  {
    Trial trial;
    const Texts patterns = {"#+#",    "#-#",      "#*#",           "#/7",       "#/(2+#^2)",
                            "sin(#)", "cos(#)",   "tanh(#)^3",     "exp(-#^2)", "cos(#)^13",
                            "#^0",    "pow(#,1)", "(2+cos(#))^-5", "h<x?#:#",   "max(#,#)"};
    for (unsigned int i = 0; i < 500 && !HasFailure(); ++i)
      trial.compare(trial.random_formula(patterns, 1 + i % 5), ordinary, 1e-11);
  }

  TEST(BatchFormulas, KeepTheSpecialValuesOfCheaperOperations)
  {
    Trial trial;
    for (const std::string text :
         {"h^0", "h^2", "h^3", "h^-1", "h^-2", "h^-3", "h^0.5", "2^h", "h/0", "h/1e-310", "h/(1/0)",
          "exp(h)", "sin(h)", "cos(h)", "1/(h/49-1)", "1/abs(h)", "1/rint(h)"})
      trial.compare(text, awkward, 1e-14);
  }

  TEST(BatchFormulas, ShareDefinitionsWithNoChangeOfTheirValues)
  {
    Trial trial;
    for (unsigned int i = 0; i < 300 && !HasFailure(); ++i)
      trial.compare_shared(exact_patterns(), awkward);
  }

  TEST(BatchFormulas, TabulateTheLargestFixedParts)
  {
    for (const auto &[text, n_tables] :
         std::map<std::string, unsigned int>{{"2 * pi + t * h", 0},
                                             {"sin(x) * cos(y) + 1", 1},
                                             {"x * h + x * u", 1},
                                             {"(x + y) * h - exp(x * y) * t", 2},
                                             {"1 < 2 ? h : x", 0}})
    {
      const Formula formula = formula_of(text);
      EXPECT_EQ(BatchFormula({&formula}, 2, n_points).n_tables(), n_tables) << text;
    }

    const std::array<Simd, n_points> table = {};
    const Formula fixed = formula_of("x * y");
    const BatchFormula batched({&fixed}, 2, n_points);
    batched.look_at(table.data(), 0, nullptr);
    EXPECT_EQ(batched.values(0), table.data());
  }
} // namespace rkdleg::internal::batch_formula_test
