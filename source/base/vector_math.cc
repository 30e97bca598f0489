#include <rkdleg/base/vector_math.h>

// libmvec names its functions by the x86 vector ABI: a letter for the instruction set, and the
// lanes.
#if defined(RKDLEG_WITH_LIBMVEC) && RKDLEG_LANES == 8
#define RKDLEG_VECTOR_PREFIX "_ZGVeN8v_"
#elif defined(RKDLEG_WITH_LIBMVEC) && RKDLEG_LANES == 4 && defined(__AVX2__)
#define RKDLEG_VECTOR_PREFIX "_ZGVdN4v_"
#elif defined(RKDLEG_WITH_LIBMVEC) && RKDLEG_LANES == 2
#define RKDLEG_VECTOR_PREFIX "_ZGVbN2v_"
#endif

namespace rkdleg
{
#ifdef RKDLEG_VECTOR_PREFIX
  namespace internal
  {
    using Register = decltype(Simd::data);
    Register libmvec_exp(Register) asm(RKDLEG_VECTOR_PREFIX "exp");
    Register libmvec_sin(Register) asm(RKDLEG_VECTOR_PREFIX "sin");
    Register libmvec_cos(Register) asm(RKDLEG_VECTOR_PREFIX "cos");

    static Simd wrap(const Register value)
    {
      Simd result;
      result.data = value;
      return result;
    }

    /// libmvec may be off by 4 units in the last place, and so leave a function's range. Unlike
    /// std::min and std::max, this keeps a NaN.
    static Simd kept_within(const Simd &value, const Simd &low, const Simd &high)
    {
      return if_less(value, low, low, if_less(high, value, high, value));
    }
  } // namespace internal

  Simd vector_exp(const Simd &x)
  {
    const Simd zero = 0., one = 1., infinity = HUGE_VAL;
    return internal::kept_within(internal::wrap(internal::libmvec_exp(x.data)),
                                 if_less(x, zero, zero, one), if_less(zero, x, infinity, one));
  }
  Simd vector_sin(const Simd &x)
  {
    const Simd bound = std::min(std::abs(x), Simd(1.));
    return internal::kept_within(internal::wrap(internal::libmvec_sin(x.data)), -bound, bound);
  }
  Simd vector_cos(const Simd &x)
  {
    return internal::kept_within(internal::wrap(internal::libmvec_cos(x.data)), -1., 1.);
  }
#else
  Simd vector_exp(const Simd &x)
  {
    return std::exp(x);
  }
  Simd vector_sin(const Simd &x)
  {
    return std::sin(x);
  }
  Simd vector_cos(const Simd &x)
  {
    return std::cos(x);
  }
#endif
} // namespace rkdleg
