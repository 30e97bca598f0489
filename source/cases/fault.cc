#include "cases/fault.h"

#include <rkdleg/base/vector_math.h>

namespace rkdleg::internal
{
  namespace
  {
    /// Okada's rule for the lines on which a term is singular.
    double quotient(const double top, const double bottom)
    {
      return bottom == 0 ? 0 : top / bottom;
    }

    /// The terms of his equations 25 and 26 at one corner, for slip along the strike and up the
    /// dip. S and C are the sine and cosine of the dip.
    std::array<double, 2> corner_terms(const double xi, const double eta, const double q,
                                       const double S, const double C)
    {
      const double r = std::sqrt(xi * xi + eta * eta + q * q), X = std::sqrt(xi * xi + q * q),
                   D = eta * S - q * C;
      if (r == 0)
        return {0, 0};

      // These sums would cancel far behind the corner.
      const double r_eta = eta < 0 ? X * X / (r - eta) : r + eta,
                   r_xi = xi < 0 ? (eta * eta + q * q) / (r - xi) : r + xi;
      const bool is_vertical = C < 1e-6;
      const double along =
          is_vertical ? -q / (2 * (r + D)) : S * (std::log(r + D) - S * std::log(r_eta)) / (2 * C);
      const double across =
          is_vertical
              ? 0
              : S * std::atan(quotient(eta * (X + q * C) + X * (r + X) * S, xi * (r + X) * C));
      return {quotient(q * (D / r + S), r_eta) + along,
              quotient(D * q, r * r_xi) + S * std::atan(quotient(xi * eta, q * r)) - across};
    }
  } // namespace

  double Fault::uplift(const double east, const double north) const
  {
    const double S = std::sin(dip), C = std::cos(dip);

    // Along the strike from the middle, and across it and upwards from the bottom edge.
    const double x = east * std::sin(strike) + north * std::cos(strike),
                 y = north * std::sin(strike) - east * std::cos(strike) + width * C,
                 d = depth + width * S;
    const double p = y * C + d * S, q = y * S - d * C;

    std::array<double, 2> sums = {};
    for (const int end : {1, -1})
      for (const int top : {0, 1})
      {
        const auto terms = corner_terms(x + end * length / 2, p - top * width, q, S, C);
        for (unsigned int k = 0; k < 2; ++k)
          sums[k] += end * (1 - 2 * top) * terms[k];
      }
    return -slip * (sums[0] * std::cos(rake) + sums[1] * std::sin(rake)) / (2 * pi);
  }
} // namespace rkdleg::internal
