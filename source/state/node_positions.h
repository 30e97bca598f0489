#pragma once

#include "geometry/panel_chart.h"
#include "state/solution.h"

namespace rkdleg::internal
{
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
      const auto index = [](const std::uint64_t k) { return static_cast<unsigned int>(k); };
      const CellAddress address = {index(cell / (n * n)), 0, cells_per_edge, index(cell % n),
                                   index(cell / n % n)};
      grid.move_to(address, points, points);
      for (const double Y : grid.Y)
        for (const double X : grid.X)
          visit(Position(chart_of(address.panel).point(X, Y)));
    }
  }
} // namespace rkdleg::internal
