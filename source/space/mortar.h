// The tables of the mortar method, by which every flux crosses a hanging face.
//
// A hanging face joins the whole side of a fine cell to half the side of a coarse one. It is
// integrated at the points of its mortar. Both sides' values are taken to those points, and the
// fluxes go back by the transpose, so that what leaves one cell enters the other. The nodes of both
// sides are counted from the end of the coarse side that the face touches.
#pragma once

#include "space/basis.h"

namespace rkdleg::internal
{
  struct MortarPoint
  {
    /// The node of the fine side that has its values, and its share of that node's weight.
    unsigned int fine;
    double of_fine;

    /// The node of the coarse side whose subcell holds it. Only a mortar of pieces sets this.
    unsigned int coarse = 0;

    /// For each node of the coarse side: its weight in the point's value, and the share of the
    /// point's flux that it takes.
    std::array<double, max_nodes> interpolation = {}, restriction = {};

    /// Weights for a value that does not overshoot: it is linear between the two nearest nodes.
    std::array<double, max_nodes> linear = {};
  };

  using Mortar = std::vector<MortarPoint>;

  /// No mortar has more points.
  constexpr std::size_t max_mortar_points = std::size_t{2} * max_nodes;

  /// For a smooth coarse side, whose polynomial is interpolated to the nodes of the fine side.
  Mortar mortar_of_nodes(const Basis &basis);

  /// For a troubled coarse side, which has no polynomial to trust. The face is cut at the edges of
  /// both sides' subcells, and each piece joins two nodes.
  Mortar mortar_of_pieces(const Basis &basis);
} // namespace rkdleg::internal
