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
  } // namespace

  Fault::Fault(const double depth, const double length, const double width, const double slip,
               const double strike, const double dip, const double rake)
      : depth(depth), length(length),
        width(width), slips{-slip * std::cos(rake) / (2 * pi), -slip * std::sin(rake) / (2 * pi)},
        sin_strike(std::sin(strike)), cos_strike(std::cos(strike)), S(std::sin(dip)),
        C(std::cos(dip))
  {
  }

  double Fault::uplift_beside(const double x, const double y, const double top) const
  {
    // Counted from the top edge, eta and q keep their digits near it.
    const double eta = y * C + top * S, q = y * S - top * C;
    std::array<double, 2> sums = {};
    for (const int end : {1, -1})
      for (const double down : {width, 0.})
      {
        const auto terms = corner_terms(x + end * length / 2, eta + down, q, top + down * S, S, C);
        for (unsigned int k = 0; k < 2; ++k)
          sums[k] += (down > 0 ? end : -end) * terms[k];
      }
    return slips[0] * sums[0] + slips[1] * sums[1];
  }

  double Fault::uplift_far_away(const double x, const double y) const
  {
    // His equations 8 and 9 for a point, at the nodes of Gauss's rule.
    constexpr double node = 0.28867513459481287;
    double sum = 0;
    for (const double along : {-node, node})
      for (const double down : {0.5 - node, 0.5 + node})
      {
        const double X = x - along * length, Y = y + down * width * C, d = depth + down * width * S,
                     p = Y * C + d * S, q = Y * S - d * C, R = std::sqrt(X * X + Y * Y + d * d),
                     inverse = 1 / (R * (R + d)), over_R = inverse * (R + d),
                     steep = 3 * d * q * square(square(over_R)) * over_R,
                     flat = 0.5 * X * (2 * R + d) * square(inverse) * over_R;
        sum += slips[0] * (X * steep - Y * flat * S) +
               slips[1] * (p * steep - (0.5 * inverse - X * flat) * S * C);
      }
    return sum * length * width / 4;
  }

  double Fault::uplift(const double east, const double north) const
  {
    const double x = east * sin_strike + north * cos_strike,
                 y = north * sin_strike - east * cos_strike;
    if (x * x + y * y > square(far_away * std::max(length, width)))
      return uplift_far_away(x, y);

    // The uplift jumps across the trace of a fault that breaks the surface, and has a logarithmic
    // pole at each of its ends. The margin is far wider than the rounding of a position.
    const double margin = 1e-8 * std::min(length, width);
    if (depth >= margin || std::abs(y) >= margin)
      return uplift_beside(x, y, depth);
    return (uplift_beside(x, margin, 0) + uplift_beside(x, -margin, 0)) / 2;
  }
} // namespace rkdleg::internal
