#include "input/batch_formula_loops.h"

#include <rkdleg/base/vector_math.h>

namespace rkdleg::internal
{
  namespace
  {
    /// A loop that applies a function of one, two or three Simd.
    template <auto operation>
    void loop_over_points(const FormulaTerm &, const FormulaOperand &a, const FormulaOperand &b,
                          const FormulaOperand &c, Simd *const result, const std::size_t n_points)
    {
      // Copies, since a store of a Simd may alias anything.
      const FormulaOperand x = a, y = b, z = c;
      for (std::size_t i = 0; i < n_points; ++i)
        if constexpr (std::is_invocable_v<decltype(operation), Simd>)
          result[i] = operation(x.values[i * x.stride]);
        else if constexpr (std::is_invocable_v<decltype(operation), Simd, Simd>)
          result[i] = operation(x.values[i * x.stride], y.values[i * y.stride]);
        else
          result[i] =
              operation(x.values[i * x.stride], y.values[i * y.stride], z.values[i * z.stride]);
    }

    void loop_over_lanes(const FormulaTerm &term, const FormulaOperand &a, const FormulaOperand &b,
                         const FormulaOperand &, Simd *const result, const std::size_t n_points)
    {
      for (std::size_t i = 0; i < n_points; ++i)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          const double x = a.values[i * a.stride][lane];
          result[i][lane] =
              term.unary ? term.unary(x) : term.binary(x, b.values[i * b.stride][lane]);
        }
    }

    /// They treat NaN and the sign of zero as Formula does. deal.II's own minus sign, minimum,
    /// maximum and != do not.
    struct FormulaOperations
    {
      using Test = dealii::SIMDComparison;
      using In = const Simd &;

      template <Test test, int if_so = 1>
      RKDLEG_INLINE static Simd compare(In a, In b)
      {
        return dealii::compare_and_apply_mask<test>(a, b, Simd(if_so), Simd(1 - if_so));
      }

      RKDLEG_INLINE static Simd choose(In condition, In yes, In no)
      {
        return dealii::compare_and_apply_mask<Test::equal>(condition, Simd(0.), no, yes);
      }

      RKDLEG_INLINE static Simd truth(In a) { return choose(a, 1., 0.); }
      RKDLEG_INLINE static Simd both(In a, In b) { return choose(a, truth(b), 0.); }
      RKDLEG_INLINE static Simd either(In a, In b) { return choose(a, 1., truth(b)); }
      RKDLEG_INLINE static Simd add(In a, In b) { return a + b; }
      RKDLEG_INLINE static Simd subtract(In a, In b) { return a - b; }
      RKDLEG_INLINE static Simd multiply(In a, In b) { return a * b; }
      RKDLEG_INLINE static Simd divide(In a, In b) { return a / b; }
      RKDLEG_INLINE static Simd negate(In a) { return -1. * a; }
      RKDLEG_INLINE static Simd root(In a) { return std::sqrt(a); }
      RKDLEG_INLINE static Simd least(In a, In b) { return if_less(b, a, b, a); }
      RKDLEG_INLINE static Simd greatest(In a, In b) { return if_less(a, b, b, a); }
      RKDLEG_INLINE static Simd magnitude(In a) { return std::abs(a); }

      RKDLEG_INLINE static Simd sign(In a)
      {
        return compare<Test::greater_than>(a, 0.) - compare<Test::less_than>(a, 0.);
      }
    };
  } // namespace

  FormulaLoop formula_loop(const FormulaTerm &term, const bool is_exact)
  {
    using Do = FormulaOperations;
    using Loops = std::map<std::string, FormulaLoop>;
    static const Loops exact = {
        {"+", loop_over_points<Do::add>},
        {"-", loop_over_points<Do::subtract>},
        {"*", loop_over_points<Do::multiply>},
        {"/", loop_over_points<Do::divide>},
        {"<", loop_over_points<Do::compare<Do::Test::less_than>>},
        {"<=", loop_over_points<Do::compare<Do::Test::less_than_or_equal>>},
        {">", loop_over_points<Do::compare<Do::Test::greater_than>>},
        {">=", loop_over_points<Do::compare<Do::Test::greater_than_or_equal>>},
        {"==", loop_over_points<Do::compare<Do::Test::equal>>},
        {"!=", loop_over_points<Do::compare<Do::Test::equal, 0>>},
        {"&&", loop_over_points<Do::both>},
        {"||", loop_over_points<Do::either>},
        {"if", loop_over_points<Do::choose>},
        {"negative", loop_over_points<Do::negate>},
        {"sqrt", loop_over_points<Do::root>},
        {"min", loop_over_points<Do::least>},
        {"max", loop_over_points<Do::greatest>},
        {"abs", loop_over_points<Do::magnitude>},
        {"sign", loop_over_points<Do::sign>}};
    static const Loops close = {{"exp", loop_over_points<vector_exp>},
                                {"sin", loop_over_points<vector_sin>},
                                {"cos", loop_over_points<vector_cos>}};

    if (exact.count(term.name) > 0)
      return exact.at(term.name);
    if (!is_exact && close.count(term.name) > 0)
      return close.at(term.name);
    if (!term.unary && !term.binary)
      throw std::logic_error("The function " + term.name + " has no form for batches.");
    return loop_over_lanes;
  }
} // namespace rkdleg::internal
