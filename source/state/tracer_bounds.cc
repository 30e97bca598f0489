#include "state/tracer_bounds.h"
#include "base/collective.h"
#include "space/cell_points.h"

#include <deal.II/lac/vector.h>

#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    using Samples = dealii::Vector<double>;

    /// On a fixed grid that has the poles and the panels' corners. It finds the extremes that lie
    /// between the nodes of a coarse mesh.
    std::vector<Samples> sample_tracers_evenly(const Tracers &tracers)
    {
      constexpr unsigned int size = 128;
      std::vector<double> points(size + 1);
      for (unsigned int k = 0; k <= size; ++k)
        points[k] = 1. * k / size;
      std::vector<Samples> all(tracers.size(), Samples(n_panels * square(points.size())));
      std::size_t next = 0;
      each_node_position(1, points,
                         [&](const Position &position)
                         {
                           for (unsigned int k = 0; k < tracers.size(); ++k)
                             all[k][next] = tracers.value(k, position, 0);
                           ++next;
                         });
      return all;
    }

    /// The least and the greatest value.
    using Extremes = std::pair<double, double>;

    Extremes joined(const Extremes &a, const Extremes &b)
    {
      return {std::min(a.first, b.first), std::max(a.second, b.second)};
    }

    Extremes range_at_nodes(const Problem &problem, const unsigned int tracer,
                            const CellAddress &cell)
    {
      const std::vector<double> &nodes = problem.space.storage.nodes;
      const GnomonicGrid grid(cell, nodes, nodes);
      Extremes range = {HUGE_VAL, -HUGE_VAL};
      for (const double Y : grid.Y)
        for (const double X : grid.X)
        {
          const double value =
              problem.tracers.value(tracer, Position(chart_of(cell.panel).point(X, Y)), 0);
          range = joined(range, {value, value});
        }
      return range;
    }

    /// Follows the child with the greatest or the least value down to the finest level.
    Extremes range_on_the_way_down(const Problem &problem, const unsigned int tracer,
                                   CellAddress cell, const bool seeks_greatest)
    {
      Extremes range = {HUGE_VAL, -HUGE_VAL};
      while (problem.levels.may_split(cell))
      {
        std::array<double, 4> merits = {};
        for (unsigned int child = 0; child < 4; ++child)
        {
          const Extremes own = range_at_nodes(problem, tracer, cell.child(child));
          merits[child] = seeks_greatest ? own.second : -own.first;
          range = joined(range, own);
        }
        cell = cell.child(std::max_element(merits.begin(), merits.end()) - merits.begin());
      }
      return range;
    }

    /// Widens a tracer's range by its values at the nodes: of the overview level, of all cells that
    /// boxes force, and below those of the cells that come near an extreme.
    Extremes range_on_cells(const Problem &problem, const unsigned int tracer,
                            const unsigned int cells_per_edge, Extremes range,
                            const MPI_Comm communicator)
    {
      std::vector<std::pair<CellAddress, Extremes>> leaves;
      const auto visit = [&](const auto &self, const CellAddress &cell) -> void
      {
        if (problem.levels.must_split(cell))
        {
          for (unsigned int child = 0; child < 4; ++child)
            self(self, cell.child(child));
          return;
        }
        const Extremes own = range_at_nodes(problem, tracer, cell);
        range = joined(range, own);
        if (own.first < own.second && problem.levels.may_split(cell))
          leaves.emplace_back(cell, own);
      };
      const auto on_all_ranks = [&](const std::function<void()> &work)
      {
        on_every_rank(communicator, work);
        range = {dealii::Utilities::MPI::min(range.first, communicator),
                 dealii::Utilities::MPI::max(range.second, communicator)};
      };

      const unsigned int level = std::min(overview_level({0, 0, cells_per_edge, 0, 0}),
                                          problem.finest_level()),
                         size = cells_per_edge << level;
      on_all_ranks(
          [&]
          {
            for (std::uint64_t number = rank_in(communicator);
                 number < n_panels * square<std::uint64_t>(size); number += size_of(communicator))
              visit(visit, cell_by_number(number, level, size));
          });

      const Extremes seen = range;
      const double near = 0.01 * (seen.second - seen.first);
      on_all_ranks(
          [&]
          {
            for (const auto &[cell, own] : leaves)
              for (const bool seeks_greatest : {false, true})
                if (const double gap =
                        seeks_greatest ? seen.second - own.second : own.first - seen.first;
                    gap <= std::min(near, own.second - own.first))
                  range =
                      joined(range, range_on_the_way_down(problem, tracer, cell, seeks_greatest));
          });
      return range;
    }

    /// For each tracer, the first that a linear relation ties it to. Gram-Schmidt finds those that
    /// are sums of earlier ones and a constant.
    std::vector<unsigned int> first_related(const Tracers &tracers, std::vector<Samples> samples)
    {
      const unsigned int n = tracers.size();
      std::vector<unsigned int> first(n), independent;
      std::iota(first.begin(), first.end(), 0);

      // Each vector that is left, as a sum of the normalised tracers.
      std::vector<Samples> recipes(n, Samples(n));
      for (unsigned int k = 0; k < n; ++k)
      {
        Samples &own = samples[k];
        const double size = own.l2_norm();
        own.add(-own.mean_value());
        if (!(own.l2_norm() > 1e-12 * size) || tracers.all[k].has_source)
          continue;
        own /= own.l2_norm();
        recipes[k][k] = 1;
        for (const unsigned int other : independent)
        {
          const double overlap = own * samples[other] / samples[other].norm_sqr();
          own.add(-overlap, samples[other]);
          recipes[k].add(-overlap, recipes[other]);
        }
        if (own.l2_norm() > 1e-9)
          independent.push_back(k);
        else
          for (unsigned int other = 0; other < k; ++other)
            if (const auto [low, high] = std::minmax({first[other], first[k]});
                std::abs(recipes[k][other]) > 1e-6)
              std::replace(first.begin(), first.end(), high, low);
      }
      return first;
    }
  } // namespace

  void find_tracer_bounds(Problem &problem, const unsigned int cells_per_edge,
                          const MPI_Comm communicator)
  {
    Tracers &tracers = problem.tracers;
    const unsigned int n = tracers.size();
    if (n == 0)
      return;
    std::vector<Samples> samples;
    on_every_rank(communicator, [&] { samples = sample_tracers_evenly(tracers); });
    for (unsigned int k = 0; k < n; ++k)
    {
      const auto [least, most] = std::minmax_element(samples[k].begin(), samples[k].end());
      const auto [low, high] =
          range_on_cells(problem, k, cells_per_edge, {*least, *most}, communicator);
      tracers.all[k].bound_by(low, high);
    }

    const std::vector<unsigned int> first = first_related(tracers, std::move(samples));
    tracers.groups.assign(n, {});
    for (unsigned int k = 0; k < n; ++k)
      if (tracers.all[k].is_bounded())
        tracers.groups[first[k]].push_back(k);
    tracers.groups.erase(
        std::remove(tracers.groups.begin(), tracers.groups.end(), std::vector<unsigned int>()),
        tracers.groups.end());
  }
} // namespace rkdleg::internal
