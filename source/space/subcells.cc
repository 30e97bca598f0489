#include "space/subcells.h"

#include <algorithm>

namespace rkdleg::internal
{
  std::vector<Overlap> overlaps(const Basis &basis, const unsigned int half)
  {
    // On the lower half. Lengths are in the child's coordinate.
    const unsigned int n = basis.n_nodes;
    std::vector<Overlap> result;
    unsigned int coarse = 0;
    double coarse_left = 2 * basis.weights[0];
    for (unsigned int fine = 0; fine < n; ++fine)
      for (double left = basis.weights[fine]; left > 0;)
      {
        // Edges that coincide but for rounding must leave no sliver.
        if (coarse_left < 1e-12)
          coarse_left = 2 * basis.weights[++coarse];
        const double length = left < coarse_left + 1e-12 ? left : coarse_left;
        result.push_back({half == 0 ? fine : n - 1 - fine, half == 0 ? coarse : n - 1 - coarse,
                          length / basis.weights[fine], length / (2 * basis.weights[coarse])});
        left -= length;
        coarse_left -= length;
      }
    return result;
  }

  SubcellPoint::SubcellPoint(const Basis &basis, const double xi, const double eta)
  {
    const unsigned int n = basis.n_nodes;
    std::array<unsigned int, 2> own = {}, before = {};
    for (unsigned int d = 0; d < 2; ++d)
    {
      const double x = std::clamp(d == 0 ? xi : eta, 0., 1.);
      for (double edge = basis.weights[0]; own[d] + 1 < n && x > edge;)
        edge += basis.weights[++own[d]];
      while (before[d] + 2 < n && x > basis.nodes[before[d] + 1])
        ++before[d];
      gap[d] = basis.nodes[before[d] + 1] - basis.nodes[before[d]];
      share[d] = (x - basis.nodes[before[d]]) / gap[d];
    }
    node = own[1] * n + own[0];
    const unsigned int first = before[1] * n + before[0];
    corners = {first, first + 1, first + n, first + n + 1};
  }
} // namespace rkdleg::internal
