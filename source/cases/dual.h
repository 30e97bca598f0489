// Forward automatic differentiation on SIMD batches, with the operations that the cases need.
#pragma once

#include <rkdleg/base/vector_math.h>

namespace rkdleg::internal
{
  /// A quantity, and its derivative along one path.
  struct Dual
  {
    Simd value, rate;

    friend Dual operator+(const Dual &a, const Dual &b)
    {
      return {a.value + b.value, a.rate + b.rate};
    }

    friend Dual operator-(const Dual &a, const Dual &b)
    {
      return {a.value - b.value, a.rate - b.rate};
    }

    friend Dual operator*(const Dual &a, const Dual &b)
    {
      return {a.value * b.value, a.rate * b.value + a.value * b.rate};
    }

    friend Dual operator+(const double a, const Dual &b) { return {a + b.value, b.rate}; }
    friend Dual operator*(const double a, const Dual &b) { return {a * b.value, a * b.rate}; }

    friend Dual operator/(const double a, const Dual &b)
    {
      const Simd inverse = 1. / b.value;
      return {a * inverse, -a * inverse * inverse * b.rate};
    }

    friend Dual vector_exp(const Dual &a)
    {
      const Simd power = rkdleg::vector_exp(a.value);
      return {power, power * a.rate};
    }

    friend Dual sqrt(const Dual &a)
    {
      const Simd root = std::sqrt(a.value);
      return {root, 0.5 * a.rate / root};
    }

    friend Dual positive_part(const Dual &a)
    {
      const Simd zero = 0.;
      return {std::max(a.value, zero), if_less(a.value, zero, zero, a.rate)};
    }
  };

  /// So that one formula serves both types.
  inline Simd positive_part(const Simd &a)
  {
    return std::max(a, Simd(0.));
  }
} // namespace rkdleg::internal
