// Manning's friction needs h^(-4/3) at every node. These steps give h^(-1/3) to rounding, from
// 1e-300 to 1e300, in a fraction of the time of a cube root.
#pragma once

#include <rkdleg/base/vector_math.h>

#include <cstdint>
#include <cstring>

namespace rkdleg::internal
{
  /// The bits of a double are nearly its logarithm, so minus a third of them is within 4%.
  RKDLEG_INLINE Simd rough_inverse_cube_root(const Simd &x)
  {
    using Bits [[gnu::vector_size(sizeof(Simd))]] = std::uint64_t;
    Bits bits;
    std::memcpy(&bits, &x, sizeof(bits));
    bits = (bits >> 2) + (bits >> 4);
    bits += bits >> 4;
    bits += bits >> 8;
    bits = 0x553ef0ff289dd796 - (bits + (bits >> 16));
    Simd y;
    std::memcpy(static_cast<void *>(&y), &bits, sizeof(bits));
    return y;
  }

  /// Raises the error of y to its fourth power, by the series of (1 - e)^(-1/3).
  RKDLEG_INLINE Simd better_inverse_cube_root(const Simd &x, const Simd &y)
  {
    const Simd e = 1. - (x * y) * (y * y);
    return y + (y * e) * (1. / 3 + e * (2. / 9 + e * (14. / 81)));
  }

  /// Friction takes this depth in the place of a smaller one, in m.
  constexpr double thinnest_film = 1e-30;

  /// The rate k of Manning's friction -k u, over g n^2.
  RKDLEG_INLINE Simd manning_rate(const Simd &speed, const Simd &depth)
  {
    const Simd h = std::max(depth, Simd(thinnest_film));
    return speed * square(square(better_inverse_cube_root(
                       h, better_inverse_cube_root(h, rough_inverse_cube_root(h)))));
  }
} // namespace rkdleg::internal
