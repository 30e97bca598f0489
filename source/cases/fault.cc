#include "cases/fault.h"

#include <rkdleg/base/vector_math.h>

#include <algorithm>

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
    /// dip. D is the corner's depth, and S and C are the sine and cosine of the dip.
    std::array<double, 2> corner_terms(const double xi, const double eta, const double q,
                                       const double D, const double S, const double C)
    {
      const double r = std::sqrt(xi * xi + eta * eta + q * q), X = std::sqrt(xi * xi + q * q);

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

    /// At x along the strike from the middle of the top edge, and y to the left of that edge. The
    /// point must not lie on the fault.
    double uplift_beside(const Fault &fault, const double x, const double y)
    {
      // Counted from the top edge, eta and q keep their digits near it.
      const double S = std::sin(fault.dip), C = std::cos(fault.dip);
      const double eta = y * C + fault.depth * S, q = y * S - fault.depth * C;

      std::array<double, 2> sums = {};
      for (const int end : {1, -1})
        for (const double down : {fault.width, 0.})
        {
          const auto terms =
              corner_terms(x + end * fault.length / 2, eta + down, q, fault.depth + down * S, S, C);
          for (unsigned int k = 0; k < 2; ++k)
            sums[k] += (down > 0 ? end : -end) * terms[k];
        }
      return -fault.slip * (sums[0] * std::cos(fault.rake) + sums[1] * std::sin(fault.rake)) /
             (2 * pi);
    }
  } // namespace

  double Fault::uplift(const double east, const double north) const
  {
    const double x = east * std::sin(strike) + north * std::cos(strike),
                 y = north * std::sin(strike) - east * std::cos(strike);

    // The uplift jumps across the trace of a fault that breaks the surface, and has a logarithmic
    // pole at each of its ends. The margin is far wider than the rounding of a position.
    const double margin = 1e-8 * std::min(length, width);
    if (depth >= margin || std::abs(y) >= margin)
      return uplift_beside(*this, x, y);
    Fault breaking = *this;
    breaking.depth = 0;
    return (uplift_beside(breaking, x, margin) + uplift_beside(breaking, x, -margin)) / 2;
  }
} // namespace rkdleg::internal
