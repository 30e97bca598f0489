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
  } // namespace internal

  Simd vector_exp(const Simd &x)
  {
    return internal::wrap(internal::libmvec_exp(x.data));
  }
  Simd vector_sin(const Simd &x)
  {
    return internal::wrap(internal::libmvec_sin(x.data));
  }
  Simd vector_cos(const Simd &x)
  {
    return internal::wrap(internal::libmvec_cos(x.data));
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
