#include "diagnostics/point_set.h"
#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  bool PointSet::has(const Problem &problem, const Field field)
  {
    return !problem.space.has_subcells() && problem.form == Form::balanced &&
           field <= Field::potential_vorticity;
  }

  PointSet::PointSet(const Solution &solution, const std::vector<Position> &points,
                     const std::vector<std::optional<Snapshot::Location>> &locations)
      : solution(solution), basis(solution.problem.space.storage)
  {
    std::vector<std::pair<unsigned int, std::uint32_t>> own;
    for (std::uint32_t p = 0; p < points.size(); ++p)
      if (locations[p])
        own.emplace_back(locations[p]->cell, p);
    std::sort(own.begin(), own.end());

    for (std::size_t k = 0; k < own.size(); ++k)
    {
      groups.emplace_back().cell = own[k].first;
      tables.resize(tables.size() + std::size_t{4} * (basis.degree + 1));
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        k += lane > 0 && k + 1 < own.size() && own[k + 1].first == own[k].first ? 1 : 0;
        const std::uint32_t p = groups.back().points[lane] = own[k].second;
        set_lane(lane, points[p], *locations[p]);
      }
    }
  }

  void PointSet::set_lane(const unsigned int lane, const Position &point,
                          const Snapshot::Location &at)
  {
    const Problem &problem = solution.problem;
    const CellAddress address = solution.mesh.address(at.cell);
    const double X = std::tan(address.x(at.xi)), Y = std::tan(address.y(at.eta));
    const std::array<Vector3, 2> tangents = chart_of(address.panel).tangents(X, Y);
    Group &group = groups.back();
    group.X[lane] = X;
    group.Y[lane] = Y;
    group.over_area[lane] = 1 / area_element(X, Y);
    group.coriolis[lane] =
        2 * problem.planet.rotation_rate * (problem.flow_case->rotation_axis() * point.unit);

    Basis::Table values, slopes;
    basis.tabulate({at.xi, at.eta}, values, slopes);
    Simd *const table = &tables[tables.size() - 2 * values.size()];
    for (std::size_t k = 0; k < values.size(); ++k)
    {
      table[k][lane] = values[k];
      table[values.size() + k][lane] = slopes[k] / address.width();
    }
    for (unsigned int k = 0; k < 2; ++k)
    {
      for (unsigned int d = 0; d < 3; ++d)
        group.tangents[k][d][lane] = tangents[k][d];
      group.eastward[k][lane] = tangents[k] * point.east();
      group.northward[k][lane] = tangents[k] * point.north();
    }
  }

  Sloped<Simd> PointSet::evaluate(const std::size_t group, const Component component,
                                  const bool with_slopes) const
  {
    const std::size_t n = basis.degree + 1;
    const Simd *const x = &tables[group * 4 * n], *const y = x + n, *const dx = y + n,
                      *const dy = dx + n;
    const double *modes = solution.modes(groups[group].cell, component);
    Sloped<Simd> sum = {0., 0., 0.};
    for (unsigned int j = 0; j < n; ++j)
    {
      const unsigned int length = row_length(basis.kind, basis.degree, j);
      Simd row = 0., slope = 0.;
      for (unsigned int i = 0; i < length; ++i)
        row += modes[i] * x[i];
      sum.value += row * y[j];
      if (with_slopes)
      {
        for (unsigned int i = 0; i < length; ++i)
          slope += modes[i] * dx[i];
        sum.dx += slope * y[j];
        sum.dy += row * dy[j];
      }
      modes += length;
    }
    return sum;
  }

  void PointSet::evaluate(const std::vector<std::pair<Field, double *>> &targets) const
  {
    const auto wants = [&](const Field first, const Field last)
    {
      return std::any_of(targets.begin(), targets.end(),
                         [&](const auto &target)
                         { return first <= target.first && target.first <= last; });
    };
    const bool with_slopes = wants(Field::vorticity, Field::potential_vorticity),
               with_wind = wants(Field::eastward_wind, Field::potential_vorticity),
               with_heights = wants(Field::surface, Field::bottom) ||
                              wants(Field::potential_vorticity, Field::potential_vorticity);
    const double over_radius = 1 / solution.problem.planet.radius;

    std::array<Simd, n_fields> values = {};
    const auto value = [&](const Field field) -> Simd &
    { return values[static_cast<unsigned int>(field)]; };
    for (std::size_t g = 0; g < groups.size(); ++g)
    {
      const Group &group = groups[g];
      const Sloped<Simd> mass = evaluate(g, lambda_h, with_slopes);
      if (with_heights)
      {
        const Simd over_lambda = 1. / evaluate(g, lambda, false).value;
        value(Field::depth) = mass.value * over_lambda;
        value(Field::bottom) = evaluate(g, lambda_b, false).value * over_lambda;
        value(Field::surface) = value(Field::depth) + value(Field::bottom);
      }
      if (with_wind)
      {
        const Sloped<Simd> u = evaluate(g, lambda_hu, with_slopes) / mass,
                           v = evaluate(g, lambda_hv, with_slopes) / mass;
        value(Field::eastward_wind) = u.value * group.eastward[0] + v.value * group.eastward[1];
        value(Field::northward_wind) = u.value * group.northward[0] + v.value * group.northward[1];
        if (with_slopes)
        {
          const auto [divergence, curl] =
              divergence_and_curl(group.X, group.Y, group.tangents, u, v);
          value(Field::divergence) = divergence * over_radius;
          value(Field::vorticity) = curl * over_radius * group.over_area;
          if (with_heights)
            value(Field::potential_vorticity) =
                (value(Field::vorticity) + group.coriolis) / value(Field::depth);
        }
      }
      for (const auto &[field, target] : targets)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          target[group.points[lane]] = value(field)[lane];
    }
  }
} // namespace rkdleg::internal
