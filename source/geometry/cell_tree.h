// Cells as the nodes of a tree, whether or not a mesh has them.
#pragma once

#include "geometry/panel_chart.h"

namespace rkdleg::internal
{
  /// On its own level or a coarser one.
  inline CellAddress ancestor_of(const CellAddress &cell, const unsigned int level)
  {
    const unsigned int shift = cell.level - level;
    return {cell.panel, level, cell.size >> shift, cell.i >> shift, cell.j >> shift};
  }

  /// One of the 6 size^2 cells of a uniform mesh.
  inline CellAddress cell_by_number(const std::uint64_t number, const unsigned int level,
                                    const unsigned int size)
  {
    const auto index = [](const std::uint64_t k) { return static_cast<unsigned int>(k); };
    return {index(number / size / size), level, size, index(number % size),
            index(number / size % size)};
  }

  inline std::uint64_t number_of(const CellAddress &cell)
  {
    return (std::uint64_t{cell.panel} * cell.size + cell.j) * cell.size + cell.i;
  }

  /// It differs for all cells of one base mesh, on all levels.
  inline std::uint64_t tree_key(const CellAddress &cell)
  {
    return number_of(cell) << 5 | cell.level;
  }

  /// As CellAddress::position(), without the angles. The point may lie beyond the cell's panel.
  inline Vector3 point_of(const CellAddress &cell, const double xi, const double eta)
  {
    const auto gnomonic = [](const double angle)
    { return std::tan(std::clamp(angle, -1.57, 1.57)); };
    return chart_of(cell.panel).point(gnomonic(cell.x(xi)), gnomonic(cell.y(eta)));
  }

  /// The cell of a uniform mesh that holds a point. `inside` becomes its own coordinates of it.
  inline CellAddress cell_holding(const Vector3 &point, const unsigned int level,
                                  const unsigned int size, std::array<double, 2> &inside)
  {
    const unsigned int panel = panel_of(point);
    const dealii::Point<2> chart = chart_of(panel).pull_back(dealii::Point<3>(point));
    std::array<unsigned int, 2> index = {};
    for (unsigned int d = 0; d < 2; ++d)
    {
      const double scaled = (chart[d] * (2 / pi) + 0.5) * size,
                   whole = std::clamp(std::floor(scaled), 0., size - 1.);
      inside[d] = std::clamp(scaled - whole, 0., 1.);
      index[d] = static_cast<unsigned int>(whole);
    }
    return {panel, level, size, index[0], index[1]};
  }

  /// The child that holds the point with these coordinates, which become the child's own.
  inline unsigned int descend(std::array<double, 2> &inside)
  {
    const unsigned int x = inside[0] >= 0.5 ? 1 : 0, y = inside[1] >= 0.5 ? 1 : 0;
    inside = {2 * inside[0] - x, 2 * inside[1] - y};
    return x + 2 * y;
  }

  /// The finest level with at most 64 cells on a panel's edge, or else 0. Sampling the whole sphere
  /// on it takes a small part of a second, so whatever looks below a coarse cell goes this deep.
  inline unsigned int overview_level(const CellAddress &cell)
  {
    unsigned int level = 0;
    while (cell.size >> cell.level << (level + 1) <= 64)
      ++level;
    return level;
  }
} // namespace rkdleg::internal
