#include "state/lakes.h"
#include "geometry/cell_tree.h"
#include "state/solution.h"

namespace rkdleg::internal
{
  namespace
  {
    /// A lake lies at least this far from the sea's level, in m. Its surface varies by at most the
    /// second share of that distance.
    constexpr double least_offset = 1e-6, most_unevenness = 1e-6;

    /// The sea of a coarse cell can lie nearly its width too far inland, and a cell's neighbour can
    /// be twice as wide. So water this many widths away may reach a cell.
    constexpr int reach_of_water = 2;

    /// Empty on dry land.
    std::optional<Flow> water_at(const Problem &problem, const CellAddress &cell, const double xi,
                                 const double eta)
    {
      const Position position(point_of(cell, xi, eta));
      const Flow flow = problem.flow_case->flow(position, 0);
      return flow.surface > problem.bottom_for(cell.size, position) ? std::optional(flow)
                                                                    : std::nullopt;
    }
  } // namespace

  std::optional<double> lake_level(const Problem &problem, const CellAddress &cell)
  {
    if (!problem.may_have_lakes())
      return std::nullopt;
    const double sea = *problem.limiter->shore_level;
    std::optional<double> level;
    const auto fits = [&](const Flow &flow)
    {
      const double offset = std::abs(level.value_or(flow.surface) - sea);
      return flow.eastward_wind == 0 && flow.northward_wind == 0 && offset > least_offset &&
             std::abs(flow.surface - level.value_or(flow.surface)) <= most_unevenness * offset;
    };

    const std::vector<double> &nodes = problem.space.storage.nodes;
    for (const double eta : nodes)
      for (const double xi : nodes)
        if (const std::optional<Flow> flow = water_at(problem, cell, xi, eta))
        {
          if (!fits(*flow))
            return std::nullopt;
          if (level)
            continue;

          // One wet node alone would always be level.
          level = flow->surface;
          const auto beside = water_at(problem, cell, xi + (xi < 0.5 ? 0.003 : -0.003),
                                       eta + (eta < 0.5 ? 0.002 : -0.002));
          if (beside && !fits(*beside))
            return std::nullopt;
        }
    return level;
  }

  std::optional<double> still_level(const Problem &problem, const CellAddress &cell)
  {
    const std::optional<double> lake = lake_level(problem, cell);
    return lake ? lake : problem.limiter ? problem.limiter->shore_level : std::nullopt;
  }

  OtherShores OtherShores::at_nodes(const Problem &problem, const CellAddress &cell,
                                    const double *modes)
  {
    if (!problem.may_have_lakes())
      return {};
    const NodalDepths nodes(problem, modes);
    const double sea = *problem.limiter->shore_level;
    bool has_water = false, has_land = false, has_low_land = false;
    for (unsigned int q = 0; q < problem.space.storage.n_modes; ++q)
      (nodes.h[q] > 0                           ? has_water
       : nodes.b[q] < sea - problem.dry_depth() ? has_low_land
                                                : has_land) = true;
    return {has_water && (has_land || has_low_land) && lake_level(problem, cell),
            has_land && has_low_land};
  }

  bool OtherShores::need_finer_cells(const Problem &problem, const CellAddress &cell) const
  {
    if (has_lake || !has_basin)
      return has_lake;
    constexpr int per_width = 3, first = -reach_of_water * per_width, last = per_width - first;
    for (int j = first; j <= last; ++j)
      for (int i = first; i <= last; ++i)
        if (water_at(problem, cell, 1. * i / per_width, 1. * j / per_width))
          return true;
    return false;
  }
} // namespace rkdleg::internal
