#include "space/mortar.h"

#include "space/subcells.h"

#include <algorithm>

namespace rkdleg::internal
{
  Mortar mortar_of_nodes(const Basis &basis)
  {
    const std::vector<double> &nodes = basis.nodes, &weights = basis.weights;
    Mortar mortar;
    for (unsigned int p = 0; p < basis.n_nodes; ++p)
    {
      MortarPoint point = {p, 1};
      const double place = nodes[p] / 2;
      for (unsigned int k = 0; k < basis.n_nodes; ++k)
      {
        point.interpolation[k] = basis.lagrange(k, place);
        point.restriction[k] = point.interpolation[k] * weights[p] / (2 * weights[k]);
      }

      // Before the first Gauss point, the value is that point's.
      const std::size_t after =
          std::upper_bound(nodes.begin() + 1, nodes.end(), place) - nodes.begin();
      point.linear[after] =
          std::max(0., (place - nodes[after - 1]) / (nodes[after] - nodes[after - 1]));
      point.linear[after - 1] = 1 - point.linear[after];
      mortar.push_back(point);
    }
    return mortar;
  }

  Mortar mortar_of_pieces(const Basis &basis)
  {
    Mortar mortar;
    for (const Overlap &piece : overlaps(basis, 0))
    {
      MortarPoint point = {piece.fine, piece.of_fine, piece.coarse};
      point.interpolation[piece.coarse] = point.linear[piece.coarse] = 1;
      point.restriction[piece.coarse] = piece.of_coarse;
      mortar.push_back(point);
    }
    return mortar;
  }
} // namespace rkdleg::internal
