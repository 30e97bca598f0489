#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// A tensor grid of points in a cell's own coordinates, with the basis tabulated there.
  struct CellGrid
  {
    CellGrid(const Basis &basis, const std::vector<double> &xi, const std::vector<double> &eta)
    {
      move_to(basis, xi, eta);
    }

    /// Takes other points, in the memory that it has.
    void move_to(const Basis &basis, const std::vector<double> &new_xi,
                 const std::vector<double> &new_eta);

    std::size_t size() const { return xi.size() * eta.size(); }

    std::vector<double> xi, eta;
    Basis::Table values_x, values_y, slopes_x, slopes_y;
  };

  /// A function on a grid, and its derivatives by the chart's x and y.
  struct GridFunction
  {
    /// From the modes of a cell of this width.
    void evaluate(const Basis &basis, const double *modes, double width, const CellGrid &grid);

    /// This over another function.
    void divide_by(const GridFunction &other);

    std::vector<double> value, dx, dy;
  };
} // namespace rkdleg::internal
