#include "solution/subcell_transfer.h"
#include "solution/subcells.h"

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
      double bottom; ///< m
      double area;   ///< the patch's share of the coarse subcell, times Lambda
    };

    /// How far above the lowest bottom this volume stands. The basins are in the order of their
    /// bottoms. Heights are taken from the lowest, so that a film on a mountain keeps its digits.
    template <typename Iterator>
    double level_of(double volume, const Iterator first, const Iterator last)
    {
      double area = 0;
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

  void merge_subcells(const Basis &basis, const std::array<const double *, 4> &children,
                      double *parent)
  {
    const std::size_t n = basis.n_modes;
    std::fill_n(parent, n_unknown_components * n, 0.);
    each_patch(basis,
               [&](const Patch &patch)
               {
                 for (unsigned int c = 0; c < n_unknown_components; ++c)
                   parent[c * n + patch.coarse] +=
                       patch.of_coarse * children[patch.child][c * n + patch.fine];
               });
  }

  void split_subcells(const Basis &basis, const double *parent,
                      const std::array<double *, 4> &children)
  {
    const std::size_t n = basis.n_modes;
    for (double *const child : children)
      std::fill_n(child, n_unknown_components * n, 0.);

    std::vector<Basin> basins;
    each_patch(basis,
               [&](const Patch &patch)
               {
                 const double *const own = children[patch.child] + patch.fine;
                 if (parent[patch.coarse] > 0)
                   basins.push_back({patch, own[lambda_b * n] / own[lambda * n],
                                     patch.of_coarse * own[lambda * n]});
               });
    std::stable_sort(
        basins.begin(), basins.end(),
        [](const Basin &a, const Basin &b)
        { return std::tie(a.patch.coarse, a.bottom) < std::tie(b.patch.coarse, b.bottom); });

    for (auto first = basins.begin(), last = first; first != basins.end(); first = last)
    {
      const double *const source = parent + first->patch.coarse;
      last = std::find_if(first, basins.end(),
                          [&](const Basin &basin)
                          { return basin.patch.coarse != first->patch.coarse; });
      const double level = level_of(source[0], first, last);
      for (auto basin = first; basin != last; ++basin)
      {
        double *const own = children[basin->patch.child] + basin->patch.fine;
        const double depth = std::max(0., level - (basin->bottom - first->bottom)),
                     mass = basin->patch.of_fine * own[lambda * n] * depth;
        for (unsigned int c = 0; c < n_unknown_components; ++c)
          own[c * n] += mass * (source[c * n] / source[0]);
      }
    }
  }
} // namespace rkdleg::internal
