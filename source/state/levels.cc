#include "state/levels.h"

#include "space/subcells.h"
#include "state/solution.h"
#include "state/tracer_bounds.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    // Between a nodal cell and its children by the overlaps of their subcells, for where
    // polynomials would overshoot. Each function takes all components of a cell.
    //
    // If every level sampled its own bottom, the levels would hold different seas, and no transfer
    // could keep both the mass and the rest. So a coarse subcell at the shore gets the bottom over
    // which the sea has the same volume as in the fine subcells that it covers.

    /// Where a subcell of a child and one of the parent overlap. The rest is as in Overlap.
    struct Patch
    {
      unsigned int child, fine, coarse;
      double of_fine, of_coarse;
    };

    template <typename Visit>
    void each_patch(const Space &space, const Visit &visit)
    {
      const unsigned int n = space.basis.n_nodes;
      const auto &halves = space.child_overlaps;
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

    /// Whether the children and the parent's projected bottom all lie well below a level, or all
    /// above it. A sea at rest there then has no troubled cell among them.
    bool is_clear_of_the_shore(const Problem &problem, const double level,
                               const std::array<const double *, 4> &children, const double *parent)
    {
      const std::size_t n = problem.space.storage.n_modes;
      double least = std::numeric_limits<double>::infinity(), most = -least; // of the still depth
      for (const double *const modes : {children[0], children[1], children[2], children[3], parent})
        for (std::size_t q = 0; q < n; ++q)
        {
          const double depth = level - modes[lambda_b * n + q] / modes[lambda * n + q];
          least = std::min(least, depth);
          most = std::max(most, depth);
        }
      // This has twice the margin of CellShape::above_shore(), so that rounding cannot part the
      // two.
      return most <= 0 || least > std::max(2 * problem.dry_depth(), 0.2 * most);
    }

    /// Sets the parent's Lambda b as described above.
    void nest_bottom(const Problem &problem, const double sea_level,
                     const std::array<const double *, 4> &children, double *parent)
    {
      const std::size_t n = problem.space.storage.n_modes;
      NodalValues water = {}, land = {};
      each_patch(problem.space,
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

    /// Gives each subcell of the parent the water, the momentum and the tracers that it covers.
    void merge_subcells(const Problem &problem, const std::array<const double *, 4> &children,
                        double *parent)
    {
      const Basis &basis = problem.space.storage;
      const std::size_t n = basis.n_modes;
      clear_unknowns(problem, parent);
      each_patch(problem.space,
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

    /// Pours the water of each subcell of the parent into the relief that it covers, to one level,
    /// but spreads a sheet evenly. The water keeps its velocity and its mixing ratios.
    ///
    /// A coarse sea is wider and shallower than the fine one. So a crest would pile up in what
    /// little sea there is, and a trough would drain it. There the surface is kept, and not the
    /// mass. Returns what this has added to the mean of Lambda h.
    double split_subcells(const Problem &problem, const StillLevel &still, const double drawdown,
                          const double *parent, const std::array<double *, 4> &children)
    {
      const Basis &basis = problem.space.storage;
      const std::size_t n = basis.n_modes;
      const NodalDepths coarse(problem, parent);
      const auto surface_of = [&](const unsigned int q) { return coarse.h[q] + coarse.b[q]; };

      // Which subcells are sea by their ground, and what the finer ground under them is like.
      std::vector<Basin> basins;
      std::vector<bool> is_deep(n), covers_land(n), covers_sea(n);
      each_patch(problem.space,
                 [&](const Patch &patch)
                 {
                   const unsigned int q = patch.coarse;
                   const double *const own = children[patch.child] + patch.fine;
                   const double bottom = own[lambda_b * n] / own[lambda * n],
                                share = patch.of_coarse * basis.weights[q % basis.n_nodes] *
                                        basis.weights[q / basis.n_nodes];
                   basins.push_back({patch, q, bottom - surface_of(q), share * own[lambda * n],
                                     share * parent[q]});
                   if (!still)
                     return;
                   is_deep[q] = is_deep[q] || (parent[q] > 0 && std::abs(surface_of(q) - *still) <
                                                                    (*still - bottom) / 2);
                   covers_land[q] = covers_land[q] || (coarse.b[q] < *still && bottom >= *still);
                   covers_sea[q] = covers_sea[q] || (coarse.b[q] < *still && own[0] > 0);
                 });

      // Water that comes into a dry cell has the mixing ratios that the case gives it.
      std::vector<double> ratios(problem.tracers.size());
      const double *const wettest = *std::max_element(children.begin(), children.end(),
                                                      [&](const double *a, const double *b)
                                                      { return basis.mean(a) < basis.mean(b); });
      for (unsigned int k = 0; k < ratios.size(); ++k)
        ratios[k] = mean_ratio(problem,
                               drawdown > slack && basis.mean(parent) < problem.dry_depth() &&
                                       basis.mean(wettest) > 0
                                   ? wettest
                                   : parent,
                               k);
      for (double *const child : children)
        clear_unknowns(problem, child);

      // Subcells whose water is near the sea's level form one pool, and keep their surfaces but for
      // a common shift. A subcell that a trough has drained gets that trough's surface.
      const NodalValues sheets = sheet_shares(problem, parent);
      std::array<Leeway, sea + 1> leeways;
      std::vector<unsigned int> pools(n);
      for (unsigned int q = 0; q < n; ++q)
      {
        pools[q] = q;
        if (!still)
          continue;
        const double above = surface_of(q) - (*still - drawdown); // of the trough
        const bool is_drained = drawdown > slack && above > std::max(coarse.h[q], 0.);
        pools[q] = is_deep[q] && !is_drained ? sea : q;
        Leeway &leeway = leeways[pools[q]];
        if (covers_land[q])
          leeway.up = slack;
        if (pools[q] == sea ? covers_land[q]
                            : covers_sea[q] && drawdown > slack && (parent[q] > 0 || is_drained))
          leeway.down = is_drained ? above : slack;
      }
      for (Basin &basin : basins)
      {
        const Leeway &leeway = leeways[basin.pool];
        basin.pool = pools[basin.pool];
        if (basin.pool != sea && std::min(leeway.up, leeway.down) == HUGE_VAL)
          basin.bottom *= 1 - sheets[basin.pool];
      }
      std::stable_sort(basins.begin(), basins.end(),
                       [](const Basin &a, const Basin &b)
                       { return std::tie(a.pool, a.bottom) < std::tie(b.pool, b.bottom); });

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
          const double *const source = parent + basin->patch.coarse;
          double *const own = children[basin->patch.child] + basin->patch.fine;
          const double depth = std::max(0., level - (basin->bottom - first->bottom)),
                       mass = basin->patch.of_fine * own[lambda * n] * depth;
          if (level != poured)
            added += basin->area * depth - basin->volume;
          if (!(mass > 0))
            continue;

          // A film's mixing ratios are mostly rounding, and the sea may flood it here.
          const bool is_film = coarse.h[basin->patch.coarse] <= problem.dry_depth();
          own[0] += mass;
          for (const std::size_t c : {lambda_hu, lambda_hv})
            own[c * n] +=
                source[0] > 0
                    ? std::min(mass / source[0],
                               leeway.down < HUGE_VAL && basin->pool != sea ? 1 : HUGE_VAL) *
                          source[c * n]
                    : 0;
          for (unsigned int k = 0; k < problem.tracers.size(); ++k)
            own[(first_tracer + k) * n] +=
                mass * (is_film ? ratios[k] : source[(first_tracer + k) * n] / source[0]);
        }
      }
      return added;
    }

    // The tracers' part in the transfer between levels. The depth changes there by more than a
    // projection, since each level has its own bottom. What it so gains or loses has the cell's
    // mean mixing ratios, and a constant stays constant. Each function takes all components of a
    // cell.

    template <typename Number>
    Number *tracer_in(const Problem &problem, Number *modes, const unsigned int tracer)
    {
      return modes + std::size_t{first_tracer + tracer} * problem.space.storage.n_modes;
    }

    /// After a cell's Lambda h has changed from `before`, but not its mean.
    void follow_mass(const Problem &problem, const double *before, double *modes)
    {
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
      {
        const double ratio = mean_ratio(problem, modes, k);
        for (unsigned int m = 0; m < problem.space.storage.n_modes; ++m)
          tracer_in(problem, modes, k)[m] += ratio * (modes[m] - before[m]);
      }
    }

    /// Sets the children's tracers from the parent's polynomials. They have their Lambda h already.
    void split_tracers(const Problem &problem, const double *parent,
                       const std::array<double *, 4> &children)
    {
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
      {
        const double ratio = mean_ratio(problem, parent, k);
        std::array<double, max_modes> departure;
        std::copy_n(tracer_in(problem, parent, k), problem.space.storage.n_modes,
                    departure.begin());
        shift_ratio(problem, -ratio, parent, departure.data());
        for (unsigned int child = 0; child < 4; ++child)
        {
          double *const own = tracer_in(problem, children[child], k);
          problem.space.storage.to_child(departure.data(), child, own);
          shift_ratio(problem, ratio, children[child], own);
        }
      }
    }

    /// If the children have the parent's water, gives them exactly its mass of each tracer. Brings
    /// their means within the bounds. The scheme's limiter then sees to their nodes.
    void settle_tracers(const Problem &problem, const double *parent, const bool has_same_water,
                        const std::array<double *, 4> &children)
    {
      const Basis &basis = problem.space.storage;
      const Tracers &tracers = problem.tracers;
      if (tracers.size() == 0 || !(basis.mean(parent) > 0))
        return;
      for (unsigned int k = 0; k < tracers.size() && has_same_water; ++k)
      {
        double defect = 0;
        for (double *const child : children)
          defect += (basis.mean(tracer_in(problem, parent, k)) -
                     basis.mean(tracer_in(problem, child, k))) /
                    4;
        for (double *const child : children)
          shift_ratio(problem, defect / basis.mean(parent), child, tracer_in(problem, child, k));
      }

      for (const std::vector<unsigned int> &group : tracers.groups)
      {
        double kept = 1;
        for (const unsigned int k : group)
          for (double *const child : children)
            if (const double own = mean_ratio(problem, child, k); basis.mean(child) > 0)
              kept = std::min(
                  kept, share_within(tracers.all[k], mean_ratio(problem, parent, k), own, own));
        if (kept == 1)
          continue;
        for (const unsigned int k : group)
          for (double *const child : children)
          {
            double *const own = tracer_in(problem, child, k);
            std::transform(own, own + basis.n_modes, own,
                           [&](const double mode) { return kept * mode; });
            shift_ratio(problem, (1 - kept) * mean_ratio(problem, parent, k), child, own);
          }
      }
    }

    // The transfer of the flow by polynomials, and the choice between the two ways.

    /// Adds to the mean of Lambda h. In a nodal cell it raises the surface evenly.
    void add_mass(const Basis &basis, const double mass, double *modes)
    {
      if (basis.kind != SpaceKind::nodal)
      {
        modes[0] += mass;
        return;
      }
      const double *const area = modes + std::size_t{lambda} * basis.n_modes;
      const double height = mass / basis.mean(area);
      for (unsigned int q = 0; q < basis.n_modes; ++q)
        modes[q] += height * area[q];
    }

    bool is_troubled(const Problem &problem, const double *modes)
    {
      return problem.allows_dry_land() && NodalDepths(problem, modes).is_troubled;
    }

    template <typename Children>
    bool any_is_troubled(const Problem &problem, const Children &children)
    {
      return std::any_of(children.begin(), children.end(),
                         [&](const double *modes) { return is_troubled(problem, modes); });
    }

    /// The children get the parent's departure from its mean surface H over their own bottom:
    /// Lambda h + Lambda b - H Lambda.
    void split_polynomials(const Basis &basis, const double *parent,
                           const std::array<double *, 4> &children)
    {
      const std::size_t n = basis.n_modes;
      const double mass = basis.mean(parent),
                   mean_surface =
                       (mass + basis.mean(parent + lambda_b * n)) / basis.mean(parent + lambda * n);
      std::array<double, max_modes> departure;
      for (std::size_t m = 0; m < n; ++m)
        departure[m] =
            parent[m] + (parent[lambda_b * n + m] - mean_surface * parent[lambda * n + m]);

      double defect = 0;
      for (unsigned int child = 0; child < 4; ++child)
      {
        double *const own = children[child];
        for (unsigned int c = 0; c < n_flow_components; ++c)
          basis.to_child(c == lambda_h ? departure.data() : parent + c * n, child, own + c * n);
        for (std::size_t m = 0; m < n; ++m)
          own[m] += mean_surface * own[lambda * n + m] - own[lambda_b * n + m];
        defect += (mass - basis.mean(own)) / 4;
      }

      // Away from shores the defect is round-off, but it would be the same in every round.
      for (double *const own : children)
        add_mass(basis, defect, own);
    }
  } // namespace

  double mean_ratio(const Problem &problem, const double *modes, const unsigned int tracer)
  {
    const double mass = problem.space.storage.mean(modes);
    return mass > 0 ? problem.space.storage.mean(tracer_in(problem, modes, tracer)) / mass : 0;
  }

  void shift_ratio(const Problem &problem, const double shift, const double *mass, double *tracer)
  {
    for (unsigned int m = 0; m < problem.space.storage.n_modes; ++m)
      tracer[m] += shift * mass[m];
  }

  void merge_children(const Problem &problem, const StillLevel &level,
                      const std::array<const double *, 4> &children, double *parent)
  {
    const Basis &basis = problem.space.storage;
    const std::size_t n = basis.n_modes;
    const bool by_subcells = any_is_troubled(problem, children);
    const unsigned int begin = by_subcells ? lambda : lambda_h,
                       end = by_subcells ? first_tracer : problem.n_components();
    std::fill(parent + begin * n, parent + end * n, 0.);
    for (unsigned int child = 0; child < 4; ++child)
      for (unsigned int c = begin; c < end; ++c)
        basis.add_to_parent(children[child] + c * n, child, parent + c * n);
    if (!problem.space.has_subcells())
      return;

    std::array<double, max_modes> projected_bottom;
    std::copy_n(parent + lambda_b * n, n, projected_bottom.begin());
    if (level && !is_clear_of_the_shore(problem, *level, children, parent))
      nest_bottom(problem, *level, children, parent);
    if (by_subcells)
      return merge_subcells(problem, children, parent);

    // The surface stays as it was projected, whatever bottom is now under it.
    double mass = 0;
    for (const double *const child : children)
      mass += basis.mean(child) / 4;
    std::array<double, max_modes> projected_mass;
    std::copy_n(parent, n, projected_mass.begin());
    for (std::size_t q = 0; q < n; ++q)
      parent[q] += projected_bottom[q] - parent[lambda_b * n + q];
    add_mass(basis, mass - basis.mean(parent), parent);
    if (is_troubled(problem, parent))
      merge_subcells(problem, children, parent);
    else
      follow_mass(problem, projected_mass.data(), parent);
  }

  void take_surface_at_shores(const Problem &problem, const std::array<const double *, 4> &children,
                              double *parent)
  {
    const std::size_t n = problem.space.storage.n_modes;
    NodalValues wet_area = {}, surface = {}, lowest_land;
    lowest_land.fill(HUGE_VAL);
    each_patch(problem.space,
               [&](const Patch &patch)
               {
                 const double *const own = children[patch.child] + patch.fine;
                 if (own[0] > 0)
                 {
                   wet_area[patch.coarse] += patch.of_coarse * own[lambda * n];
                   surface[patch.coarse] += patch.of_coarse * (own[0] + own[lambda_b * n]);
                 }
                 else
                   lowest_land[patch.coarse] =
                       std::min(lowest_land[patch.coarse], own[lambda_b * n] / own[lambda * n]);
               });
    for (std::size_t q = 0; q < n; ++q)
    {
      // Land that is lower than the water beside it is no shore, but the foot of a dam.
      if (!(parent[q] > 0) || lowest_land[q] == HUGE_VAL ||
          lowest_land[q] * wet_area[q] < surface[q])
        continue;
      const double mass =
                       surface[q] / wet_area[q] * parent[lambda * n + q] - parent[lambda_b * n + q],
                   factor = std::max(mass, 0.) / parent[q];
      for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
        parent[component_of_unknown(k) * n + q] *= factor;
    }
  }

  std::optional<double> drawdown_in(const Problem &problem, const StillLevel &level,
                                    const double *modes)
  {
    if (!level)
      return std::nullopt;
    const NodalDepths nodes(problem, modes);
    const std::size_t q =
        std::max_element(nodes.h.begin(), nodes.h.begin() + problem.space.storage.n_modes) -
        nodes.h.begin();
    const double drawdown = *level - (nodes.h[q] + nodes.b[q]);

    // What a trough leaves on a shoal is thin beside the trough's depth.
    return nodes.b[q] < *level && nodes.h[q] > std::max(problem.dry_depth(), drawdown)
               ? std::optional(std::max(drawdown, 0.))
               : std::nullopt;
  }

  double split_parent(const Problem &problem, const StillLevel &level, const double drawdown,
                      const double *parent, const std::array<double *, 4> &children)
  {
    const bool is_smooth = !is_troubled(problem, parent);
    if (is_smooth)
      split_polynomials(problem.space.storage, parent, children);
    double added = 0;
    if (!is_smooth || any_is_troubled(problem, children))
      added = split_subcells(problem, level, drawdown, parent, children);
    else
      split_tracers(problem, parent, children);
    settle_tracers(problem, parent, added == 0, children);
    return added;
  }
} // namespace rkdleg::internal
