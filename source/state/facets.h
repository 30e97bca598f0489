// The overlaps of a nodal cell's subcells with those of its four children.
#pragma once

#include "space/subcells.h"
#include "state/problem.h"

namespace rkdleg::internal
{
  /// Where a subcell of a child and one of the parent overlap. The rest is as in Overlap.
  struct Facet
  {
    unsigned int child, fine, coarse;
    double of_fine, of_coarse;
  };

  template <typename Visit>
  void each_facet(const Space &space, const Visit &visit)
  {
    const unsigned int n = space.basis.n_nodes;
    const auto &halves = space.child_overlaps;
    for (unsigned int child = 0; child < 4; ++child)
      for (const Overlap &y : halves[child / 2])
        for (const Overlap &x : halves[child % 2])
          visit(Facet{child, y.fine * n + x.fine, y.coarse * n + x.coarse, x.of_fine * y.of_fine,
                      x.of_coarse * y.of_coarse});
  }

} // namespace rkdleg::internal
