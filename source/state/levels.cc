#include "state/levels.h"
#include "state/subcell_transfer.h"
#include "state/tracer_transfer.h"
#include "state/trouble.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// Adds to the mean of Lambda h. In a nodal cell it raises the surface evenly.
    void add_mass(const Basis &basis, const double mass, double *modes)
    {
      if (basis.space != Space::nodal)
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
      return problem.has_limiter && NodalDepths(problem, modes).is_troubled;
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

  void merge_children(const Problem &problem, const std::array<const double *, 4> &children,
                      double *parent, const unsigned int first)
  {
    const Basis &basis = problem.basis;
    const std::size_t n = basis.n_modes;
    const unsigned int end = first == 0 ? problem.n_components() : first_tracer;
    std::fill(parent + first * n, parent + end * n, 0.);
    for (unsigned int child = 0; child < 4; ++child)
      for (unsigned int c = first; c < end; ++c)
        basis.add_to_parent(children[child] + c * n, child, parent + c * n);
    if (!problem.is_nodal())
      return;

    std::array<double, max_modes> projected_bottom;
    std::copy_n(parent + lambda_b * n, n, projected_bottom.begin());
    if (problem.shore_level && !is_clear_of_the_shore(problem, children, parent))
      nest_bottom(problem, children, parent);
    if (first != 0)
      return;

    // The surface stays as it was projected, whatever bottom is now under it.
    double mass = 0;
    for (const double *const child : children)
      mass += basis.mean(child) / 4;
    std::array<double, max_modes> projected_mass;
    std::copy_n(parent, n, projected_mass.begin());
    for (std::size_t q = 0; q < n; ++q)
      parent[q] += projected_bottom[q] - parent[lambda_b * n + q];
    add_mass(basis, mass - basis.mean(parent), parent);
    if (any_is_troubled(problem, children) || is_troubled(problem, parent))
      merge_subcells(problem, children, parent);
    else
      follow_mass(problem, projected_mass.data(), parent);
  }

  void split_parent(const Problem &problem, const double *parent,
                    const std::array<double *, 4> &children)
  {
    split_polynomials(problem.basis, parent, children);
    if (is_troubled(problem, parent) || any_is_troubled(problem, children))
      split_subcells(problem, parent, children);
    else
      split_tracers(problem, parent, children);
    settle_tracers(problem, parent, children);
  }
} // namespace rkdleg::internal
