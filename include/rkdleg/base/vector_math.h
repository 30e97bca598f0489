// Functions that let one formula serve doubles and SIMD batches alike.
#pragma once

#include <rkdleg/base/simd.h>

#include <array>
#include <cmath>

namespace rkdleg
{
  /// Half a turn, in radians.
  constexpr double pi = 3.14159265358979323846;

  namespace internal
  {
    /// Whether a number or a batch has single precision.
    template <typename Number>
    inline constexpr bool is_single = std::is_same_v<Number, float>;

    template <typename Real, std::size_t width>
    inline constexpr bool is_single<dealii::VectorizedArray<Real, width>> = is_single<Real>;
  } // namespace internal

  /// x times x.
  template <typename Number>
  RKDLEG_INLINE Number square(const Number &x)
  {
    return x * x;
  }

  /// a < b ? yes : no, in each lane.
  template <typename Number>
  RKDLEG_INLINE Number if_less(const Number &a, const Number &b, const Number &yes,
                               const Number &no)
  {
    return dealii::compare_and_apply_mask<dealii::SIMDComparison::less_than>(a, b, yes, no);
  }

  /// Whether x > 0.
  RKDLEG_INLINE bool any_positive(const double x)
  {
    return x > 0;
  }

  /// Whether x > 0 in any lane.
  template <typename Real, std::size_t width>
  RKDLEG_INLINE bool any_positive(const dealii::VectorizedArray<Real, width> &x)
  {
    bool found = false;
    for (unsigned int lane = 0; lane < width; ++lane)
      found |= x[lane] > 0;
    return found;
  }

  /// As std::exp, which loops over the lanes, but from glibc's libmvec.
  Simd vector_exp(const Simd &x);

  /// Likewise std::sin.
  Simd vector_sin(const Simd &x);

  /// Likewise std::cos.
  Simd vector_cos(const Simd &x);
} // namespace rkdleg
