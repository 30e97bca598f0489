// Polynomials in a cell from the means of the cells in a line through it. Each function gives the
// Legendre modes of Basis, and keeps the middle cell's mean.
#pragma once

#include <rkdleg/base/vector_math.h>

namespace rkdleg::internal
{
  /// The central slope, with no limiter.
  template <typename Number>
  RKDLEG_INLINE std::array<Number, 2> reconstruct(const std::array<Number, 3> &means)
  {
    return {means[1], 0.25 * (means[2] - means[0])};
  }

  /// WENO-AO(5,3) of Balsara, Garain and Shu (2016): the quartic of all five means where they are
  /// smooth, and otherwise the smoothest of the three parabolas.
  template <typename Number>
  RKDLEG_INLINE std::array<Number, 5> reconstruct(const std::array<Number, 5> &means)
  {
    // Differences from the middle, and coefficients of the monic Legendre polynomials.
    const Number a = means[0] - means[2], b = means[1] - means[2];
    const Number c = means[3] - means[2], d = means[4] - means[2];
    const std::array<Number, 4> quartic = {
        (82. / 120) * (c - b) - (11. / 120) * (d - a), (40. / 56) * (b + c) - (3. / 56) * (a + d),
        (1. / 12) * (d - a) - (2. / 12) * (c - b), (1. / 24) * (a + d) - (4. / 24) * (b + c)};
    const std::array<Number, 3> slopes = {0.5 * a - 2. * b, 0.5 * (c - b), 2. * c - 0.5 * d};
    const std::array<Number, 3> bends = {0.5 * a - b, 0.5 * (b + c), 0.5 * d - c};

    // The indicators of Jiang and Shu.
    const Number rough = square(quartic[0] + 0.1 * quartic[2]) +
                         (13. / 3) * square(quartic[1] + (123. / 455) * quartic[3]) +
                         (781. / 20) * square(quartic[2]) + (1421461. / 2275) * square(quartic[3]);
    std::array<Number, 3> roughs;
    Number tau = 0.;
    for (unsigned int k = 0; k < 3; ++k)
    {
      roughs[k] = square(slopes[k]) + (13. / 3) * square(bends[k]);
      tau += (1. / 3) * std::abs(rough - roughs[k]);
    }

    constexpr double high = 0.85, outer = (1 - high) * (1 - high) / 2;
    constexpr std::array<double, 3> low = {outer, (1 - high) * high, outer};
    const auto boost = [&](const Number &indicator)
    { return 1. + square(tau / (indicator + 1e-12)); };
    const Number share = boost(rough);
    Number total = high * share, slope = share * quartic[0], bend = share * quartic[1];
    for (unsigned int k = 0; k < 3; ++k)
    {
      const Number own = boost(roughs[k]);
      total += low[k] * own;
      slope += low[k] * (own - share) * slopes[k];
      bend += low[k] * (own - share) * bends[k];
    }
    const Number scale = 1. / total;
    return {means[2], (1. / 2) * scale * slope, (1. / 6) * scale * bend,
            (1. / 20) * scale * share * quartic[2], (1. / 70) * scale * share * quartic[3]};
  }
} // namespace rkdleg::internal
