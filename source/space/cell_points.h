// Grids of points in cells, and polynomials on them.
#pragma once

#include "geometry/cell_tree.h"
#include "space/basis.h"

#include <rkdleg/geometry/cell_address.h>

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

  /// A value, with its derivatives by the chart's x and y.
  template <typename Number>
  struct Sloped
  {
    Sloped operator/(const Sloped &other) const
    {
      const Number inverse = 1. / other.value, ratio = value * inverse;
      return {ratio, (dx - ratio * other.dx) * inverse, (dy - ratio * other.dy) * inverse};
    }

    Number value, dx, dy;
  };

  /// A function on a grid, and its derivatives by the chart's x and y.
  struct GridFunction
  {
    /// From the modes of a cell of this width.
    void evaluate(const Basis &basis, const double *modes, double width, const CellGrid &grid);

    /// This over another function.
    void divide_by(const GridFunction &other);

    Sloped<double> operator[](const std::size_t q) const { return {value[q], dx[q], dy[q]}; }

    std::vector<double> value, dx, dy;
  };

  /// The gnomonic coordinates X = tan x and Y = tan y of a cell's columns and rows of points.
  struct GnomonicGrid
  {
    GnomonicGrid() = default;
    GnomonicGrid(const CellAddress &address, const std::vector<double> &xi,
                 const std::vector<double> &eta)
    {
      move_to(address, xi, eta);
    }

    void move_to(const CellAddress &address, const std::vector<double> &xi,
                 const std::vector<double> &eta);

    std::vector<double> X, Y;
  };

  /// Calls visit(position) for a grid of points in each cell of a uniform mesh that need not be
  /// built, or in one of `n_parts` parts of it.
  template <typename Visit>
  void each_node_position(const unsigned int cells_per_edge, const std::vector<double> &points,
                          const Visit &visit, const unsigned int part = 0,
                          const unsigned int n_parts = 1)
  {
    const std::uint64_t n = cells_per_edge, count = n_panels * n * n;
    GnomonicGrid grid;
    for (std::uint64_t cell = count * part / n_parts; cell < count * (part + 1) / n_parts; ++cell)
    {
      const CellAddress address = cell_by_number(cell, 0, cells_per_edge);
      grid.move_to(address, points, points);
      for (const double Y : grid.Y)
        for (const double X : grid.X)
          visit(Position(chart_of(address.panel).point(X, Y)));
    }
  }
} // namespace rkdleg::internal
