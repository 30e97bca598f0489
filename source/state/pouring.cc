#include "state/pouring.h"

#include "state/facets.h"
#include "state/solution.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// A facet as a vessel.
    struct Basin
    {
      Facet facet;

      /// Basins of one pool share their water. It is that of the coarse subcell, or the sea.
      unsigned int pool;

      double bottom; ///< above the coarse subcell's surface, in m
      double area;   ///< the facet's share of the coarse cell, times Lambda
      double volume; ///< its share of the coarse cell's water, likewise
    };

    constexpr unsigned int sea = max_modes;

    /// A surface that changes by less than this, in m, is taken to stay.
    constexpr double slack = 1e-6;

    /// How far above the lowest bottom a pool's water stands. Its basins are in the order of their
    /// bottoms. Heights are taken from the lowest, so that a film on a mountain keeps its digits.
    template <typename Iterator>
    double level_of(const Iterator first, const Iterator last)
    {
      double area = 0, volume = 0;
      for (Iterator basin = first; basin != last; ++basin)
        volume += basin->volume;
      for (Iterator basin = first; basin != last; ++basin)
      {
        const double height = basin->bottom - first->bottom;
        if (area * height > volume)
          break;
        area += basin->area;
        volume += basin->area * height;
      }
      return volume / area;
    }

    /// How far each subcell's water is a sheet on a slope, from 0 to 1. It is one if the surface
    /// falls to a neighbour by more than the water's depth, or so falls from one that is about as
    /// deep.
    NodalValues sheet_shares(const Problem &problem, const double *modes)
    {
      const NodalDepths nodes(problem, modes);
      const auto ramp = [](const double x, const double from, const double to)
      { return std::clamp((x - from) / (to - from), 0., 1.); };
      NodalValues shares = {};
      const auto compare = [&](const unsigned int own, const unsigned int other)
      {
        const double depth = nodes.h[own],
                     fall = depth + nodes.b[own] - nodes.h[other] - nodes.b[other];
        if (!(depth > 0))
          return;

        // As in Sheet, nothing would brake the uneven films that a shore leaves behind.
        const double ratio = nodes.h[other] / depth, fed = fall > 0 ? 1 : ratio,
                     evenness = problem.has_friction ? fed : std::min(ratio, 1 / ratio);
        shares[own] = std::max(shares[own],
                               ramp(std::abs(fall) / depth, 0.5, 1) * ramp(evenness, 0.25, 0.75));
      };
      const unsigned int n = problem.space.storage.n_nodes;
      for (unsigned int line = 0; line < n; ++line)
        for (unsigned int k = 0; k + 1 < n; ++k)
          for (const auto &[first, stride] :
               {std::pair(line * n + k, 1U), std::pair(k * n + line, n)})
          {
            compare(first, first + stride);
            compare(first + stride, first);
          }
      return shares;
    }

    /// How far a pool's surface may rise and fall from the parent's, in m.
    struct Leeway
    {
      double up = HUGE_VAL, down = HUGE_VAL;
    };

    /// What the finer ground under a subcell of the parent is like.
    struct Cover
    {
      bool is_deep = false; ///< Somewhere the wave is low beside the depth of the still sea.
      bool has_land = false, has_sea = false; ///< These hold only under a coarse sea bed.
    };

    class Pouring
    {
    public:
      Pouring(const Problem &problem, const StillLevel &still, const double drawdown,
              const double *parent, const std::array<double *, 4> &children)
          : problem(problem), basis(problem.space.storage), n(basis.n_modes), still(still),
            drawdown(drawdown), parent(parent), children(children), coarse(problem, parent)
      {
        each_facet(problem.space, [&](const Facet &facet) { survey(facet); });
        choose_film_ratios();
        form_pools();
      }

      /// Returns what it has added to the mean of Lambda h.
      double pour() const
      {
        for (double *const child : children)
          clear_unknowns(problem, child);
        double added = 0;
        for (auto first = basins.begin(), last = first; first != basins.end(); first = last)
        {
          last = std::find_if(first, basins.end(),
                              [&](const Basin &basin) { return basin.pool != first->pool; });
          const Leeway &leeway = leeways[first->pool];
          const double poured = level_of(first, last),
                       level = std::max(std::min(poured, leeway.up - first->bottom),
                                        -leeway.down - first->bottom);
          for (auto basin = first; basin != last; ++basin)
          {
            const double depth = std::max(0., level - (basin->bottom - first->bottom));
            if (level != poured)
              added += basin->area * depth - basin->volume;
            fill(*basin, depth);
          }
        }
        return added;
      }

    private:
      double surface_of(const unsigned int q) const { return coarse.h[q] + coarse.b[q]; }

      void survey(const Facet &facet)
      {
        const unsigned int q = facet.coarse;
        const double *const own = children[facet.child] + facet.fine;
        const double bottom = own[lambda_b * n] / own[lambda * n],
                     share = facet.of_coarse * basis.weights[q % basis.n_nodes] *
                             basis.weights[q / basis.n_nodes];
        basins.push_back(
            {facet, q, bottom - surface_of(q), share * own[lambda * n], share * parent[q]});
        if (!still)
          return;
        Cover &cover = covers[q];
        cover.is_deep |= parent[q] > 0 && std::abs(surface_of(q) - *still) < (*still - bottom) / 2;
        cover.has_land |= coarse.b[q] < *still && bottom >= *still;
        cover.has_sea |= coarse.b[q] < *still && own[0] > 0;
      }

      /// A film's own mixing ratios are mostly rounding, and the sea may flood it. So it gets those
      /// of the whole cell, or those of the case if a trough has drained that.
      void choose_film_ratios()
      {
        const double *const wettest = *std::max_element(children.begin(), children.end(),
                                                        [&](const double *a, const double *b)
                                                        { return basis.mean(a) < basis.mean(b); });
        const bool is_drained =
            drawdown > slack && basis.mean(parent) < problem.dry_depth() && basis.mean(wettest) > 0;
        for (unsigned int k = 0; k < problem.tracers.size(); ++k)
          film_ratios.push_back(mean_ratio(problem, is_drained ? wettest : parent, k));
      }

      /// Subcells whose water is near the sea's level form one pool, and keep their surfaces but
      /// for a common shift. A subcell that a trough has drained gets that trough's surface.
      unsigned int join_pool(const unsigned int q)
      {
        const Cover &cover = covers[q];
        const double above_trough = surface_of(q) - (*still - drawdown);
        const bool is_drained = drawdown > slack && above_trough > std::max(coarse.h[q], 0.);
        const unsigned int pool = cover.is_deep && !is_drained ? sea : q;
        const bool is_in_trough =
            cover.has_sea && drawdown > slack && (parent[q] > 0 || is_drained);
        if (cover.has_land)
          leeways[pool].up = slack;
        if (pool == sea ? cover.has_land : is_in_trough)
          leeways[pool].down = is_drained ? above_trough : slack;
        return pool;
      }

      /// Sorts the basins by their pools, and within these by their bottoms.
      void form_pools()
      {
        std::array<unsigned int, max_modes> pools;
        for (unsigned int q = 0; q < n; ++q)
          pools[q] = still ? join_pool(q) : q;
        const NodalValues sheets = sheet_shares(problem, parent);
        for (Basin &basin : basins)
        {
          basin.pool = pools[basin.facet.coarse];
          const Leeway &leeway = leeways[basin.pool];
          if (basin.pool != sea && std::min(leeway.up, leeway.down) == HUGE_VAL)
            basin.bottom *= 1 - sheets[basin.pool];
        }
        std::stable_sort(basins.begin(), basins.end(),
                         [](const Basin &a, const Basin &b)
                         { return std::tie(a.pool, a.bottom) < std::tie(b.pool, b.bottom); });
      }

      void fill(const Basin &basin, const double depth) const
      {
        const double *const source = parent + basin.facet.coarse;
        double *const own = children[basin.facet.child] + basin.facet.fine;
        const double mass = basin.facet.of_fine * own[lambda * n] * depth;
        if (!(mass > 0))
          return;
        own[0] += mass;

        // The thin water in a trough is fast, and the sea that is added to it must not be.
        const bool is_in_trough = basin.pool != sea && leeways[basin.pool].down < HUGE_VAL;
        const double share = source[0] > 0 ? mass / source[0] : 0;
        for (const std::size_t c : {lambda_hu, lambda_hv})
          own[c * n] += (is_in_trough ? std::min(share, 1.) : share) * source[c * n];

        const bool is_film = coarse.h[basin.facet.coarse] <= problem.dry_depth();
        for (unsigned int k = 0; k < film_ratios.size(); ++k)
          own[(first_tracer + k) * n] +=
              mass * (is_film ? film_ratios[k] : source[(first_tracer + k) * n] / source[0]);
      }

      const Problem &problem;
      const Basis &basis;
      const std::size_t n;
      const StillLevel still;
      const double drawdown;
      const double *const parent;
      const std::array<double *, 4> children;
      const NodalDepths coarse;

      std::vector<Basin> basins;
      std::array<Cover, max_modes> covers;
      std::array<Leeway, sea + 1> leeways;
      std::vector<double> film_ratios;
    };
  } // namespace

  double pour_into_children(const Problem &problem, const StillLevel &still, const double drawdown,
                            const double *parent, const std::array<double *, 4> &children)
  {
    return Pouring(problem, still, drawdown, parent, children).pour();
  }
} // namespace rkdleg::internal
