#include "adaptation/focus.h"
#include "input/parameter_use.h"
#include "space/cell_points.h"

#include <queue>

namespace rkdleg::internal
{
  namespace
  {
    /// The grid's cells along a panel's edge. On the Earth they are 80 km wide.
    constexpr unsigned int grid_size = 128;

    /// Paths through the grid are up to 3% too long, and its relief misses the narrow trenches.
    constexpr double haste = 1.1;

    /// The initial depth and the top of the water or the land in m, and the wind in m/s.
    std::array<double, 3> water_at(const Problem &problem, const Position &position)
    {
      const Flow flow = problem.flow_case->flow(position, 0);
      const double bottom = problem.bottom_for(grid_size / 2, position),
                   top = std::max(flow.surface, bottom);
      return {top - bottom, top, std::hypot(flow.eastward_wind, flow.northward_wind)};
    }

    /// Land may hide a deep strait or fjord, so it passes waves at a third of the greatest speed.
    /// It also passes the front of a dam break between the highest and the lowest water.
    double least_speed(const Problem &problem)
    {
      double deepest = 0, highest = -HUGE_VAL, lowest = HUGE_VAL;
      each_node_position(32, {0.5},
                         [&](const Position &position)
                         {
                           const auto [depth, surface, wind] = water_at(problem, position);
                           deepest = std::max(deepest, depth);
                           highest = depth > 0 ? std::max(highest, surface) : highest;
                           lowest = std::min(lowest, surface);
                         });
      return std::sqrt(problem.planet.gravity *
                       std::max({deepest / 9, 4 * (highest - lowest), 1e-6}));
    }

    /// The cell that lies this many columns and rows away, which may be on another panel.
    CellAddress cell_beside(const CellAddress &cell, const int columns, const int rows)
    {
      const CellAddress other = {cell.panel, cell.level, cell.size, cell.i + columns,
                                 cell.j + rows};
      std::array<double, 2> inside = {};
      return std::max(other.i, other.j) < cell.size
                 ? other
                 : cell_holding(point_of(cell, 0.5 + columns, 0.5 + rows), cell.level, cell.size,
                                inside);
    }
  } // namespace

  void Focus::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, name, ParameterType::choice({"none", "probes"}),
                  "With probes, the indicator refines only the waves that can reach one of "
                  "Output/Probes before the end. Maps are then coarse elsewhere.",
                  "none");
  }

  bool Focus::is_on(const Parameters &parameters)
  {
    return is_the_librarys(parameters, name) && parameters.is(name, "probes");
  }

  Focus::Focus(const Problem &problem, const std::vector<Position> &probes, const double end_time)
      : end_time(end_time), travel_times(std::size_t{n_panels} * grid_size * grid_size, HUGE_VALF)
  {
    // Only the cells that are reached are sampled. Speeds are in radians a second.
    struct Node
    {
      Vector3 point;
      double speed = 0;
    };
    std::vector<Node> nodes(travel_times.size());
    const double least = least_speed(problem);
    const auto node_of = [&](const std::uint64_t number) -> const Node &
    {
      Node &node = nodes[number];
      if (node.speed == 0)
      {
        node.point = point_of(cell_by_number(number, 0, grid_size), 0.5, 0.5);
        const auto [depth, surface, wind] = water_at(problem, Position(node.point));
        node.speed = haste * std::max(least, wind + std::sqrt(problem.planet.gravity * depth)) /
                     problem.planet.radius;
      }
      return node;
    };

    // Dijkstra's method, with the sixteen steps of a king and a knight.
    using Visit = std::pair<float, std::uint64_t>;
    std::priority_queue<Visit, std::vector<Visit>, std::greater<>> queue;
    const auto reach = [&](const std::uint64_t number, const double time)
    {
      if (const auto rounded = static_cast<float>(time);
          rounded < travel_times[number] && time <= end_time)
        queue.emplace(travel_times[number] = rounded, number);
    };

    // A probe and a wave may lie anywhere in their cells, so the cells around a probe count as
    // there.
    for (const Position &probe : probes)
    {
      std::array<double, 2> inside = {};
      const CellAddress cell = cell_holding(probe.unit, 0, grid_size, inside);
      for (int k = 0; k < 9; ++k)
        reach(number_of(cell_beside(cell, k % 3 - 1, k / 3 - 1)), 0);
    }
    while (!queue.empty())
    {
      const auto [time, number] = queue.top();
      queue.pop();
      if (time > travel_times[number])
        continue;
      const Node &from = node_of(number);
      const CellAddress cell = cell_by_number(number, 0, grid_size);
      for (int rows = -2; rows <= 2; ++rows)
        for (int columns = -2; columns <= 2; ++columns)
          if (rows % 2 != 0 || columns % 2 != 0)
          {
            const std::uint64_t other = number_of(cell_beside(cell, columns, rows));
            const Node &to = node_of(other);
            reach(other, time + (to.point - from.point).norm() / std::max(from.speed, to.speed));
          }
    }
  }

  bool Focus::is_near(const CellAddress &cell) const
  {
    bool found = false;
    for (int k = 0; k < 9 && !found; ++k)
      found = matters(cell_beside(cell, k % 3 - 1, k / 3 - 1), 0);
    return found;
  }

  bool Focus::matters(const CellAddress &cell, const double time) const
  {
    const auto range_of = [&](const std::uint64_t index)
    { return std::pair(index * grid_size / cell.size, ((index + 1) * grid_size - 1) / cell.size); };
    const auto [west, east] = range_of(cell.i);
    const auto [south, north] = range_of(cell.j);
    for (std::uint64_t j = south; j <= north; ++j)
      for (std::uint64_t i = west; i <= east; ++i)
        if (time + travel_times[(std::uint64_t{cell.panel} * grid_size + j) * grid_size + i] <=
            end_time)
          return true;
    return false;
  }
} // namespace rkdleg::internal
