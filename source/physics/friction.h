// Manning's friction needs h^(-4/3) at every node. These steps give h^(-1/3) to rounding, over
// nearly the whole range of its type, in a fraction of the time of a cube root.
#pragma once

#include "base/pack.h"

#include <cstdint>
#include <cstring>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The bits of a number are nearly its logarithm, so minus a third of them is within 4%.
  RKDLEG_INLINE Pack rough_inverse_cube_root(const Pack &x)
  {
    using Word = std::conditional_t<is_single<Pack>, std::uint32_t, std::uint64_t>;
    using Bits [[gnu::vector_size(sizeof(Pack))]] = Word;
    constexpr Word offset = is_single<Pack> ? Word(0x54a232a3) : Word(0x553ef0ff289dd796);
    Bits bits;
    std::memcpy(&bits, &x, sizeof(bits));
    bits = (bits >> 2) + (bits >> 4);
    bits += bits >> 4;
    bits += bits >> 8;
    bits = offset - (bits + (bits >> 16));
    Pack y;
    std::memcpy(static_cast<void *>(&y), &bits, sizeof(bits));
    return y;
  }

  /// Raises the error of y to its fourth power, by the series of (1 - e)^(-1/3).
  RKDLEG_INLINE Pack better_inverse_cube_root(const Pack &x, const Pack &y)
  {
    const Pack e = 1. - (x * y) * (y * y);
    return y + (y * e) * (1. / 3 + e * (2. / 9 + e * (14. / 81)));
  }

  /// Friction takes this depth in the place of a smaller one, in m.
  constexpr double thinnest_film = is_single<Pack> ? 1e-10 : 1e-30;

  /// The rate k of Manning's friction -k u, over g n^2.
  RKDLEG_INLINE Pack manning_rate(const Pack &speed, const Pack &depth)
  {
    const Pack h = std::max(depth, Pack(thinnest_film));
    return speed * square(square(better_inverse_cube_root(
                       h, better_inverse_cube_root(h, rough_inverse_cube_root(h)))));
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
