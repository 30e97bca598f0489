#include "state/subcell_transfer.h"
#include "space/subcells.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// Where a subcell of a child and one of the parent overlap. The rest is as in Overlap.
    struct Patch
    {
      unsigned int child, fine, coarse;
      double of_fine, of_coarse;
    };

    template <typename Visit>
    void each_patch(const Basis &basis, const Visit &visit)
    {
      const unsigned int n = basis.n_nodes;
      const std::array<std::vector<Overlap>, 2> halves = {overlaps(basis, 0), overlaps(basis, 1)};
      for (unsigned int child = 0; child < 4; ++child)
        for (const Overlap &y : halves[child / 2])
          for (const Overlap &x : halves[child % 2])
            visit(Patch{child, y.fine * n + x.fine, y.coarse * n + x.coarse, x.of_fine * y.of_fine,
                        x.of_coarse * y.of_coarse});
    }

    /// A patch as a vessel.
    struct Basin
    {
      Patch patch;

      /// Basins of one pool share their water. It is that of the coarse subcell, or the sea.
      unsigned int pool;

      double bottom; ///< above the coarse subcell's surface, in m
      double area;   ///< the patch's share of the coarse cell, times Lambda
      double volume; ///< its share of the coarse cell's water, likewise
    };

    constexpr unsigned int sea = max_modes;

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
  } // namespace

  bool is_clear_of_the_shore(const Problem &problem, const std::array<const double *, 4> &children,
                             const double *parent)
  {
    const std::size_t n = problem.basis.n_modes;
    double least = std::numeric_limits<double>::infinity(), most = -least; // of the still depth
    for (const double *const modes : {children[0], children[1], children[2], children[3], parent})
      for (std::size_t q = 0; q < n; ++q)
      {
        const double depth = *problem.shore_level - modes[lambda_b * n + q] / modes[lambda * n + q];
        least = std::min(least, depth);
        most = std::max(most, depth);
      }
    // This has twice the margin of CellShape::above_shore(), so that rounding cannot part the two.
    return most <= 0 || least > std::max(2 * problem.dry_depth, 0.2 * most);
  }

  void nest_bottom(const Problem &problem, const std::array<const double *, 4> &children,
                   double *parent)
  {
    const std::size_t n = problem.basis.n_modes;
    const double sea_level = *problem.shore_level;
    NodalValues water = {}, land = {};
    each_patch(problem.basis,
               [&](const Patch &patch)
               {
                 const double *const own = children[patch.child] + patch.fine;
                 const double still = sea_level * own[lambda * n] - own[lambda_b * n];
                 (still > 0 ? water : land)[patch.coarse] += patch.of_coarse * still;
               });
    for (std::size_t q = 0; q < n; ++q)
      parent[lambda_b * n + q] =
          sea_level * parent[lambda * n + q] - (water[q] > 0 ? water[q] : land[q]);
  }

  void merge_subcells(const Problem &problem, const std::array<const double *, 4> &children,
                      double *parent)
  {
    const Basis &basis = problem.basis;
    const std::size_t n = basis.n_modes;
    clear_unknowns(problem, parent);
    each_patch(basis,
               [&](const Patch &patch)
               {
                 for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
                 {
                   const std::size_t first = component_of_unknown(k) * n;
                   parent[first + patch.coarse] +=
                       patch.of_coarse * children[patch.child][first + patch.fine];
                 }
               });
  }

  void split_subcells(const Problem &problem, const double *parent,
                      const std::array<double *, 4> &children)
  {
    const Basis &basis = problem.basis;
    const std::size_t n = basis.n_modes;
    for (double *const child : children)
      clear_unknowns(problem, child);

    std::vector<Basin> basins;
    std::vector<bool> is_sea(n);
    each_patch(
        basis,
        [&](const Patch &patch)
        {
          const double *const own = children[patch.child] + patch.fine, *const source =
                                                                            parent + patch.coarse;
          if (source[0] <= 0)
            return;
          const double bottom = own[lambda_b * n] / own[lambda * n],
                       surface = (source[0] + source[lambda_b * n]) / source[lambda * n],
                       share = patch.of_coarse * basis.weights[patch.coarse % basis.n_nodes] *
                               basis.weights[patch.coarse / basis.n_nodes];
          basins.push_back(
              {patch, patch.coarse, bottom - surface, share * own[lambda * n], share * source[0]});
          if (const std::optional<double> &level = problem.shore_level;
              level && std::abs(surface - *level) < (*level - bottom) / 2)
            is_sea[patch.coarse] = true;
        });
    for (Basin &basin : basins)
      basin.pool = is_sea[basin.pool] ? sea : basin.pool;
    std::stable_sort(basins.begin(), basins.end(),
                     [](const Basin &a, const Basin &b)
                     { return std::tie(a.pool, a.bottom) < std::tie(b.pool, b.bottom); });

    for (auto first = basins.begin(), last = first; first != basins.end(); first = last)
    {
      last = std::find_if(first, basins.end(),
                          [&](const Basin &basin) { return basin.pool != first->pool; });
      const double level = level_of(first, last);
      for (auto basin = first; basin != last; ++basin)
      {
        const double *const source = parent + basin->patch.coarse;
        double *const own = children[basin->patch.child] + basin->patch.fine;
        const double depth = std::max(0., level - (basin->bottom - first->bottom)),
                     mass = basin->patch.of_fine * own[lambda * n] * depth;
        for (unsigned int c = 0; c < n_flow_components; ++c)
          own[c * n] += mass * (source[c * n] / source[0]);

        // A film's mixing ratios are mostly rounding, and the sea may flood it here.
        const bool is_film = source[0] <= problem.dry_depth * source[lambda * n];
        for (unsigned int c = first_tracer; c < problem.n_components(); ++c)
          own[c * n] += mass * (is_film ? basis.mean(parent + c * n) / basis.mean(parent)
                                        : source[c * n] / source[0]);
      }
    }
  }
} // namespace rkdleg::internal
