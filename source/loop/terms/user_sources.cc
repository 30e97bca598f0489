#include "loop/terms/user_sources.h"
#include "base/text.h"
#include "base/units.h"
#include "physics/shore.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    RKDLEG_INLINE void add_to_part(Pack &sum, const unsigned int part, const Simd &term)
    {
      set_part(sum, part, part_of(sum, part) + term);
    }
  } // namespace

  UserSources::UserSources(Workshop &shop)
      : shop(shop), problem(shop.problem), formulas(problem.n_unknown_components()),
        state(problem.tracers.state_names().size())
  {
    const Sources &sources = problem.sources;
    std::vector<SourceFormula *> all;
    const auto take = [&](const std::optional<SphereFormula> &given,
                          std::optional<SourceFormula> &own, const bool skips_land)
    {
      if (given)
        reads_wind |= all.emplace_back(&own.emplace(*given, shop, skips_land))->uses_wind();
    };
    take(sources.equilibrium, surface, false);
    take(sources.depth, formulas[lambda_h], false);
    take(sources.eastward_wind, formulas[lambda_hu], true);
    take(sources.northward_wind, formulas[lambda_hv], true);
    bool acts_on_tracers = !sources.named.empty();
    for (unsigned int k = 0; k < problem.tracers.size(); ++k)
    {
      take(problem.tracers.all[k].source, formulas[n_flow_components + k], true);
      acts_on_tracers = acts_on_tracers || problem.tracers.all[k].source;
    }
    if (acts_on_tracers)
      shop.work.tracer_sources.resize(shop.work.ratios.size(), Pack(0.));

    if (!sources.named.empty() || problem.flow_case->has_water_source())
    {
      panels = BatchPanels::of(shop.mesh, shop.sweep.schedule);
      sums.resize(formulas.size() * shop.n_points);
    }
    for (const std::unique_ptr<Source> &source : sources.named)
      if (source->is_fixed())
        has_fixed_named.resize(shop.n_batches());
      else
        has_changing_named = reads_wind = true;
    fixed_named = NodeTable(has_fixed_named.size(), sums.size());
    if (reads_wind || sources.eastward_wind || sources.northward_wind || !sources.named.empty())
      frame_table = NodeTable(shop.n_batches(), 4 * shop.n_points);
    if (!all.empty() || !frame_table.empty())
      tabulate(all);

    state[0] = shop.work.depth.data();
    state[2] = eastward_wind.data();
    state[3] = northward_wind.data();
    for (unsigned int k = 0; k < problem.tracers.size(); ++k)
      state[4 + k] = &shop.work.ratios[k * shop.n_points];
  }

  void UserSources::tabulate(const std::vector<SourceFormula *> &all)
  {
    // A node's parts follow each other.
    constexpr std::size_t most = n_parts * std::tuple_size_v<BatchNodes>;
    std::array<std::array<Simd, most>, SphereFormula::n_position_variables> variables;
    std::array<const Simd *, variables.size()> starts = {};
    for (unsigned int k = 0; k < starts.size(); ++k)
      starts[k] = variables[k].data();
    std::array<std::array<Case::Batch, 2>, most> axes;

    const std::vector<BatchPanels> charts = BatchPanels::of(shop.mesh, shop.sweep.schedule);
    for (unsigned int batch = 0; batch < shop.n_batches(); ++batch)
    {
      shop.each_position(
          batch,
          [&](const unsigned int member, const unsigned int node, const Position &place)
          {
            const unsigned int lane = member % n_lanes, q = node * n_parts + member / n_lanes;
            variables[0][q][lane] = place.longitude;
            variables[1][q][lane] = place.latitude;
            const Vector3 east = place.east(), north = place.north();
            for (unsigned int d = 0; d < 3; ++d)
            {
              variables[2 + d][q][lane] = place.unit[d];
              axes[q][0][d][lane] = east[d];
              axes[q][1][d][lane] = north[d];
            }
          });
      for (SourceFormula *const formula : all)
        formula->tabulate(batch, starts.data());
      if (!frame_table.empty())
        charts[batch].each_node(
            shop.sweep.cells(batch, nullptr).geometry, shop.n,
            [&](const unsigned int q, const unsigned int part, const auto &, const auto &to_chart)
            {
              for (std::size_t axis = 0; axis < 2; ++axis)
              {
                const auto [x, y] = to_chart(axes[q * n_parts + part][axis]);
                set_part(frame_table[batch][2 * axis * shop.n_points + q], part, x);
                set_part(frame_table[batch][(2 * axis + 1) * shop.n_points + q], part, y);
              }
            });
    }
  }

  void UserSources::find_winds(const unsigned int batch)
  {
    const std::size_t n = shop.n_points;
    const Pack *const frame = frames(batch), *const U = shop.work.unknowns,
                      *const over_mass = shop.work.over_mass.data();
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack east_x = frame[q], east_y = frame[n + q], north_x = frame[2 * n + q],
                 north_y = frame[3 * n + q], x = U[lambda_hu * n + q], y = U[lambda_hv * n + q];
      const Pack factor = over_mass[q] / (east_x * north_y - east_y * north_x);
      eastward_wind[q] = factor * (north_y * x - north_x * y);
      northward_wind[q] = factor * (east_x * y - east_y * x);
    }
  }

  void UserSources::add_named(const BatchWork &batch, const double time, const bool fixed,
                              Pack *sums)
  {
    const std::size_t n = shop.n_points, n_tracers = problem.tracers.size();
    const Simd zero = 0.;
    const auto at_node = [&](const unsigned int q, const unsigned int part,
                             const Case::Batch &position, const auto &)
    {
      std::array<Simd, max_tracers> ratios, changes;
      for (std::size_t k = 0; k < n_tracers; ++k)
      {
        ratios[k] = part_of(shop.work.ratios[k * n + q], part);
        changes[k] = 0.;
      }
      const Simd h = part_of(shop.work.depth[q], part),
                 u = fixed ? zero : part_of(eastward_wind[q], part),
                 v = fixed ? zero : part_of(northward_wind[q], part);
      const SourcePoint point = {position, time,         h, part_of(state[1][q], part), u,
                                 v,        ratios.data()};
      Tendency tendency = {zero, zero, zero, changes.data()};
      for (const std::unique_ptr<Source> &source : problem.sources.named)
        if (source->is_fixed() == fixed)
          source->add(point, tendency);

      // Only the depth can change on dry land.
      const bool skips_land = problem.has_limiter && !fixed;
      Simd total = tendency.depth;
      add_to_part(sums[q], part, tendency.depth);
      const auto add = [&](const std::size_t component, const Simd &value)
      {
        const Simd counted = skips_land ? if_less(Simd(problem.dry_depth), h, value, zero) : value;
        add_to_part(sums[component * n + q], part, counted);
        total += counted;
      };
      add(lambda_hu, tendency.eastward_wind);
      add(lambda_hv, tendency.northward_wind);
      for (std::size_t k = 0; k < n_tracers; ++k)
        add(n_flow_components + k, changes[k]);

      for (unsigned int lane = 0; lane < n_lanes && !all_positive(1. + 0. * total); ++lane)
        if (!std::isfinite(total[lane]) && h[lane] >= 0 &&
            std::isfinite(h[lane] + u[lane] + v[lane]))
        {
          const Position place(Vector3({position[0][lane], position[1][lane], position[2][lane]}));
          throw InputError("A source of Sources/Names is not finite at " +
                           place_text(place.longitude, place.latitude) + " at time " +
                           duration_text(time) + ", where the depth is " + rounded_text(h[lane]) +
                           " m. Keep the roots, logarithms and divisors of its add() in range.");
        }
    };
    panels[batch.index].each_node(batch.tables.geometry, shop.n, at_node);
  }

  UserSources::Tendencies UserSources::evaluate(const BatchWork &batch, const double time)
  {
    const std::size_t n = shop.n_points;
    state[1] = shop.bottom(batch.index);
    frame_table.prefetch_after(batch.index);
    if (reads_wind)
      find_winds(batch.index);

    if (has_fixed_named.empty())
      std::fill(sums.begin(), sums.end(), Pack(0.));
    else
    {
      if (!has_fixed_named[batch.index])
      {
        std::fill_n(fixed_named[batch.index], sums.size(), Pack(0.));
        add_named(batch, time, true, fixed_named[batch.index]);
        has_fixed_named[batch.index] = true;
      }
      std::copy_n(fixed_named[batch.index], sums.size(), sums.begin());
    }
    if (has_changing_named)
      add_named(batch, time, false, sums.data());
    if (problem.flow_case->has_water_source())
      panels[batch.index].each_node(
          batch.tables.geometry, shop.n,
          [&](const unsigned int q, const unsigned int part, const Case::Batch &position,
              const auto &)
          { add_to_part(sums[q], part, problem.flow_case->water_source(position, time)); });

    const auto total = [&](const unsigned int k) -> const Pack *
    {
      const Pack *const own =
          formulas[k] ? formulas[k]->values(batch.index, time, state.data()) : nullptr;
      if (sums.empty() || (k != lambda_h && problem.sources.named.empty()))
        return own;
      Pack *const sum = &sums[k * n];
      for (std::size_t q = 0; q < n && own != nullptr; ++q)
        sum[q] += own[q];
      return sum;
    };
    for (unsigned int k = 0; k < problem.tracers.size(); ++k)
      if (const Pack *const values = total(n_flow_components + k))
        std::copy_n(values, n, &shop.work.tracer_sources[k * n]);
    return {total(lambda_h), total(lambda_hu), total(lambda_hv)};
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
