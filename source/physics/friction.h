#pragma once

#include <rkdleg/base/vector_math.h>

#include <cstdint>
#include <cstring>

namespace rkdleg::internal
{
  /// x^(-1/3) for 1e-300 < x < 1e300, to rounding. It takes a fifth of the time of a cube root.
  RKDLEG_INLINE Simd inverse_cube_root(const Simd &x)
  {
    // The bits of a double are nearly its logarithm, so minus a third of them is within 4%.
    using Bits [[gnu::vector_size(sizeof(Simd))]] = std::uint64_t;
    Bits bits;
    std::memcpy(&bits, &x, sizeof(bits));
    bits = (bits >> 2) + (bits >> 4);
    bits += bits >> 4;
    bits += bits >> 8;
    bits = 0x553ef0ff289dd796 - (bits + (bits >> 16));
    Simd y;
    std::memcpy(static_cast<void *>(&y), &bits, sizeof(bits));

    // The series of (1 - e)^(-1/3), twice.
    for (unsigned int round = 0; round < 2; ++round)
    {
      const Simd e = 1. - (x * y) * (y * y);
      y += (y * e) * (1. / 3 + e * (2. / 9 + e * (14. / 81)));
    }
    return y;
  }

  /// The rate k of Manning's friction -k u, over g n^2.
  RKDLEG_INLINE Simd manning_rate(const Simd &speed, const Simd &depth)
  {
    return speed * square(square(inverse_cube_root(std::max(depth, Simd(1e-30)))));
  }
} // namespace rkdleg::internal
