#pragma once

#include <rkdleg/base/simd.h>

#include <utility>

namespace rkdleg::internal
{
  /// Calls `body` with 0, 1, ... n - 1 as compile-time constants.
  template <typename Body, unsigned int... i>
  RKDLEG_INLINE void unrolled(std::integer_sequence<unsigned int, i...>, const Body &body)
  {
    (body(std::integral_constant<unsigned int, i>()), ...);
  }

  template <unsigned int n, typename Body>
  RKDLEG_INLINE void unrolled(const Body &body)
  {
    unrolled(std::make_integer_sequence<unsigned int, n>(), body);
  }
} // namespace rkdleg::internal
