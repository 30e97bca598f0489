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
    std::vector<double> least(n, std::numeric_limits<double>::infinity()), most(n, -least[0]);
    const auto take = [&](const unsigned int k, const double value) {
      std::tie(least[k], most[k]) = std::pair(std::min(least[k], value), std::max(most[k], value));
    };

    std::vector<Samples> samples;
    on_every_rank(communicator,
                  [&]
                  {
                    each_node_position(
                        cells_per_edge << problem.finest_level, problem.space.storage.nodes,
                        [&](const Position &position)
                        {
                          for (unsigned int k = 0; k < n; ++k)
                            take(k, tracers.value(k, position, 0));
                        },
                        rank_in(communicator), size_of(communicator));
                    if (tracers.keeps_bounds)
                      samples = sample_tracers_evenly(tracers);
                  });
    if (!tracers.keeps_bounds)
      return;

    for (unsigned int k = 0; k < n; ++k)
    {
      for (const double value : samples[k])
        take(k, value);
      Tracer &tracer = tracers.all[k];
      const double low = dealii::Utilities::MPI::min(least[k], communicator),
                   high = dealii::Utilities::MPI::max(most[k], communicator);
      if (!tracer.has_source)
        std::tie(tracer.low, tracer.high) = std::pair(low, high);
      else if (low >= 0)
        tracer.low = 0;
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
