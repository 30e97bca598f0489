#include "state/levels.h"

#include "space/subcells.h"
#include "state/facets.h"
#include "state/pouring.h"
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
      each_facet(problem.space,
                 [&](const Facet &facet)
                 {
                   const double *const own = children[facet.child] + facet.fine;
                   const double still = sea_level * own[lambda * n] - own[lambda_b * n];
                   (still > 0 ? water : land)[facet.coarse] += facet.of_coarse * still;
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
      each_facet(problem.space,
                 [&](const Facet &facet)
                 {
                   for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
                   {
                     const std::size_t first = component_of_unknown(k) * n;
                     parent[first + facet.coarse] +=
                         facet.of_coarse * children[facet.child][first + facet.fine];
                   }
                 });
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
    each_facet(problem.space,
               [&](const Facet &facet)
               {
                 const double *const own = children[facet.child] + facet.fine;
                 if (own[0] > 0)
                 {
                   wet_area[facet.coarse] += facet.of_coarse * own[lambda * n];
                   surface[facet.coarse] += facet.of_coarse * (own[0] + own[lambda_b * n]);
                 }
                 else
                   lowest_land[facet.coarse] =
                       std::min(lowest_land[facet.coarse], own[lambda_b * n] / own[lambda * n]);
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
      added = pour_into_children(problem, level, drawdown, parent, children);
    else
      split_tracers(problem, parent, children);
    settle_tracers(problem, parent, added == 0, children);
    return added;
  }
} // namespace rkdleg::internal
