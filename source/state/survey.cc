#include "state/survey.h"
#include "geometry/panel_chart.h"
#include "state/solution.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// A 2:1 dam has about 3e-2. A smooth flow that is merely coarse stays well below this.
    constexpr double roughness_of_a_jump = 3e-3;

    /// The surface, the bottom and the wind's speed, unless the case fails there.
    std::optional<std::array<double, 3>> heights_at(const Problem &problem, const unsigned int size,
                                                    const Position &position)
    try
    {
      const Flow flow = problem.flow_case->flow(position, 0);
      const double bottom = problem.bottom_for(size, position);
      if (!std::isfinite(flow.surface - bottom))
        return std::nullopt;
      return {{flow.surface, bottom, std::abs(flow.eastward_wind) + std::abs(flow.northward_wind)}};
    }
    catch (const std::exception &)
    {
      return std::nullopt;
    }
  } // namespace

  Survey::Survey(const Problem &problem, const unsigned int finest_cells_per_edge,
                 const double dry_depth)
  {
    constexpr unsigned int coarsest = 16;
    if (finest_cells_per_edge >= 2 * coarsest)
    {
      look(problem, coarsest, finest_cells_per_edge, dry_depth);
      if (dry_share > 0.1 && thin_share < 0.5)
        return;
    }
    look(problem, std::clamp(finest_cells_per_edge, coarsest, 64U), finest_cells_per_edge,
         dry_depth);
  }

  void Survey::look(const Problem &problem, const unsigned int size,
                    const unsigned int finest_cells_per_edge, const double dry_depth)
  {
    lowest_bottom = std::numeric_limits<double>::max();
    highest_bottom = std::numeric_limits<double>::lowest();
    lowest_land = HUGE_VAL;
    jump.reset();
    wet.clear();
    wet_area = greatest_depth = 0;
    is_complete = size >= finest_cells_per_edge;
    const Basis basis(3, SpaceKind::nodal);
    const unsigned int n = basis.n_nodes;

    // Each cell reaches a little into its neighbours, so that it sees a jump on a face.
    std::vector<double> nodes = basis.nodes;
    nodes.front() -= 1e-6;
    nodes.back() += 1e-6;

    double dry_area = 0, thin_area = 0, roughest = roughness_of_a_jump;
    GnomonicGrid gnomonic;
    for (unsigned int cell = 0; cell < n_panels * size * size; ++cell)
    {
      const CellAddress address = cell_by_number(cell, 0, size);
      gnomonic.move_to(address, nodes, nodes);
      NodalValues depth, surface;
      unsigned int n_wet = 0;
      for (unsigned int q = 0; q < n * n; ++q)
      {
        const double X = gnomonic.X[q % n], Y = gnomonic.Y[q / n],
                     area = basis.weights[q % n] * basis.weights[q / n] * area_element(X, Y);
        const auto heights = heights_at(problem, std::min(finest_cells_per_edge, 4 * size),
                                        Position(chart_of(address.panel).point(X, Y)));
        if (!heights)
          continue;
        surface[q] = (*heights)[0];
        depth[q] = surface[q] - (*heights)[1];
        lowest_bottom = std::min(lowest_bottom, (*heights)[1]);
        highest_bottom = std::max(highest_bottom, (*heights)[1]);
        (depth[q] > 0 ? wet_area : dry_area) += area;
        thin_area += depth[q] > dry_depth ? 0 : area;
        if (depth[q] <= 0)
          lowest_land = std::min(lowest_land, (*heights)[1]);
        else
        {
          wet.push_back({surface[q], depth[q], area,
                         (*heights)[2] * std::sqrt(depth[q] / problem.planet.gravity)});
          greatest_depth = std::max(greatest_depth, depth[q]);
          ++n_wet;
        }
      }
      if (n_wet < n * n)
        continue;
      const NodalModes<double, unsigned int> modes = {n, basis.to_legendre.data()};
      if (const double roughness = modes.roughness(surface.data(), modes.mean(depth.data()));
          roughness > roughest)
      {
        roughest = roughness;
        jump = address.position(0.5, 0.5);
      }
    }
    dry_share = dry_area > 0 ? dry_area / (dry_area + wet_area) : 0;
    thin_share = thin_area > 0 ? thin_area / (dry_area + wet_area) : 0;
  }

  double Survey::wave_height() const
  {
    double lowest = lowest_land, highest = -HUGE_VAL;
    for (const WetPoint &point : wet)
    {
      lowest = std::min(lowest, point.surface);
      highest = std::max(highest, point.surface + point.wave);
    }
    return wet.empty() ? 0 : highest - lowest;
  }

  bool Survey::is_level() const
  {
    return std::all_of(wet.begin(), wet.end(),
                       [&](const WetPoint &point) { return point.surface == wet[0].surface; });
  }

  bool Survey::has_sea_at(const double level) const
  {
    const auto is_sea = [&](const WetPoint &point)
    { return std::abs(point.surface - level) < point.depth / 2; };
    double area = 0;
    for (const WetPoint &point : wet)
      area += is_sea(point) ? point.area : 0;
    return area > 0.03 * wet_area;
  }

  std::optional<double> Survey::median_surface() const
  {
    const auto is_lower = [](const WetPoint &a, const WetPoint &b)
    { return a.surface < b.surface; };
    if (!std::is_sorted(wet.begin(), wet.end(), is_lower))
      std::sort(wet.begin(), wet.end(), is_lower);
    double left = wet_area;
    for (const WetPoint &point : wet)
      if ((left -= 2 * point.area) <= 0)
        return point.surface;
    return std::nullopt;
  }
} // namespace rkdleg::internal
