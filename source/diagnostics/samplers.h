// The state at any points of a cell, where a plain polynomial would not do: in the nodal space,
// which has subcells and dry land, and for tracers, which have bounds.
#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// The state on a grid of points in a cell.
  struct GridState
  {
    GridFunction h, u, v, area, b;
  };

  /// On the unit sphere: the divergence of a wind with the contravariant components u and v, and
  /// its curl times Lambda. The tangents are those of the chart at X and Y.
  template <typename Number>
  std::pair<Number, Number>
  divergence_and_curl(const Number &X, const Number &Y,
                      const std::array<dealii::Tensor<1, 3, Number>, 2> &tangents,
                      const Sloped<Number> &u, const Sloped<Number> &v)
  {
    // The covariant derivatives, with the four Christoffel symbols that do not vanish.
    const Number ss = 1. / (1. + X * X + Y * Y), G111 = 2. * X * Y * Y * ss,
                 G222 = 2. * X * X * Y * ss;
    const Number G112 = -Y * (1. + Y * Y) * ss, G212 = -X * (1. + X * X) * ss;
    const Number Ux = u.dx + G111 * u.value + G112 * v.value, Vx = v.dx + G212 * v.value;
    const Number Uy = u.dy + G112 * u.value, Vy = v.dy + G212 * u.value + G222 * v.value;
    const auto &[along_x, along_y] = tangents;
    return {Ux + Vy,
            (Ux * along_x + Vx * along_y) * along_y - (Uy * along_x + Vy * along_y) * along_x};
  }

  /// Samples a nodal cell. The derivatives of `h` are those of the surface, and those of `b` are 0.
  ///
  /// The polynomial through a troubled cell's nodes dips below the ground and rises above the sea.
  /// So there a point among four wet nodes is bilinear, and any other has the state of its subcell.
  /// On dry land all is exactly 0 but the bottom.
  void sample_nodal_cell(const Problem &problem, const double *modes, double width,
                         const CellGrid &grid, GridState &state);

  /// The mixing ratios of these tracers in one cell, each in turn at all points of the grid.
  ///
  /// A nodal cell is sampled as sample_nodal_cell() does the wind, so dry nodes take no part and
  /// dry land has 0. Between the nodes, a bounded tracer goes no further out of its bounds than it
  /// does at them.
  std::vector<double> sample_tracers_of_cell(const Problem &problem, const double *modes,
                                             const std::vector<unsigned int> &tracers,
                                             const CellGrid &grid);
} // namespace rkdleg::internal
