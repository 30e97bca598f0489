#pragma once

#include "loop/pack_flux.h"
#include "physics/shore.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The flux between nodal cells, for a group of points. The chosen flux serves where both sides
  /// are smooth, and positive_flux() elsewhere. A troubled cell's traces have the depth's sign
  /// reversed, so a face needs nothing else to know of it.
  class NodalFlux
  {
  public:
    static constexpr unsigned int capacity = 24;

    explicit NodalFlux(const Problem &problem) : problem(problem) {}

    /// Sets point k, from each side's trace in its own frame.
    RKDLEG_INLINE void set(const std::size_t k, const TracePoint<Pack> &inner,
                           const TracePoint<Pack> &outer)
    {
      const bool is_marked = problem.has_limiter;
      FaceDepths<Pack> depths = over_higher_bottom(
          is_marked ? std::abs(inner.state.h) : inner.state.h,
          is_marked ? std::abs(outer.state.h) : outer.state.h, outer.bottom - inner.bottom);
      states[k] = {{depths.inner, inner.state.u, inner.state.v},
                   from_other_side<Pack>(State<Pack>{depths.outer, outer.state.u, outer.state.v})};
      if (!is_marked)
        return;

      // A dam may stand on the face between two level cells.
      calm[k] = std::min(std::min(inner.state.h, outer.state.h),
                         std::min(depths.inner, depths.outer) -
                             0.75 * std::max(depths.inner, depths.outer));
      least_calm = std::min(least_calm, calm[k]);
    }

    /// Computes the first `count` points, and gets ready for others.
    void solve(std::size_t count, const Weighting<Pack> *weightings);

    /// Each side's outward flux, less its own pressure.
    RKDLEG_INLINE Flux<Pack> out_of_inner(const std::size_t k) const
    {
      return without_pressure(fluxes[k], states[k].inner.h, problem.planet.gravity);
    }

    RKDLEG_INLINE Flux<Pack> out_of_outer(const std::size_t k) const
    {
      return without_pressure(from_other_side(fluxes[k]), states[k].outer.h,
                              problem.planet.gravity);
    }

  private:
    void solve_with_trouble(std::size_t count, const Weighting<Pack> *weightings);

    const Problem &problem;
    std::array<PackStates, capacity> states;
    std::array<Flux<Pack>, capacity> fluxes;

    /// It is positive in the lanes where the chosen flux serves.
    std::array<Pack, capacity> calm;
    Pack least_calm = 1.;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
