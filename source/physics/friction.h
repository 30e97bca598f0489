// The roots that friction needs at every node. They start from a number's bits, which are nearly
// its logarithm, and so take a fraction of the library's time.
#pragma once

#include "base/pack.h"

#include <cstdint>
#include <cstring>
#include <limits>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  using Word = std::conditional_t<is_single<Pack>, std::uint32_t, std::uint64_t>;
  using Bits [[gnu::vector_size(sizeof(Pack))]] = Word;

  RKDLEG_INLINE Bits bits_of(const Pack &x)
  {
    Bits bits;
    std::memcpy(&bits, &x, sizeof(bits));
    return bits;
  }

  RKDLEG_INLINE Pack with_bits(const Bits &bits)
  {
    Pack x;
    std::memcpy(static_cast<void *>(&x), &bits, sizeof(bits));
    return x;
  }

  /// Within 5e-5 of x^(-1/3).
  RKDLEG_INLINE Pack rough_inverse_cube_root(const Pack &x)
  {
    constexpr Word offset = is_single<Pack> ? Word(0x54a232a3) : Word(0x553ef0ff289dd796);

    // The bits are divided by 3 as the digits of a large number, which has no fraction.
    constexpr int n_digits = std::numeric_limits<Real>::digits - 1,
                  shift = 8 * sizeof(Real) - n_digits;
    constexpr double large = Word(1) << n_digits;
    const Pack digits = with_bits((bits_of(x) >> shift) | bits_of(Pack(large)));
    const Pack y =
        with_bits(bits_of((4 * large / 3 + (offset >> shift)) - (1. / 3) * digits) << shift);

    // The parabola meets t^(-1/3) at the Chebyshev points of t's range, from 0.9 to 1.107.
    const Pack t = (x * y) * (y * y);
    return y * (1.5562447 + t * (0.2215416 * t - 0.7777816));
  }

  /// From that y to x^(-1/3), by the series of (1 - e)^(-1/3). It reaches the rounding, over nearly
  /// the whole range of the type.
  RKDLEG_INLINE Pack better_inverse_cube_root(const Pack &x, const Pack &y)
  {
    const Pack e = 1. - (x * y) * (y * y);
    return y + (y * e) * (is_single<Pack> ? Pack(1. / 3) : 1. / 3 + e * (2. / 9 + e * (14. / 81)));
  }

  /// Friction takes this depth in the place of a smaller one, in m.
  constexpr double thinnest_film = is_single<Pack> ? 1e-10 : 1e-30;

  /// Within 8% of x^(-1/4), and not below it. It is continuous, and exact at 1.
  RKDLEG_INLINE Pack rough_inverse_fourth_root(const Pack &x)
  {
    constexpr Word one = is_single<Pack> ? Word(0x3f800000) : Word(0x3ff0000000000000);
    return with_bits(one + (one >> 2) - (bits_of(x) >> 2));
  }

  /// The share theta of the momentum's rate that a stage keeps, from the Y of doc/method/terms.md.
  /// It is exactly 1 where the step resolves the friction.
  RKDLEG_INLINE Pack implicit_share(const Pack &stiffness)
  {
    return rough_inverse_fourth_root(std::max(stiffness + 0.98, Pack(1.)));
  }

  /// Below this Y, the momentum counts as having no lag.
  constexpr double least_stiffness = 1e-4;

  /// The lag of the momentum, over its rate times the relaxation time tau.
  RKDLEG_INLINE Pack lag_share(const Pack &stiffness)
  {
    return if_less(Pack(least_stiffness), stiffness,
                   std::min(stiffness, Pack(1.)) * rough_inverse_fourth_root(stiffness), Pack(0.));
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
