// How a face turns the traces of its two sides into fluxes, for a group of points at a time. The
// chosen flux is called once for the group, and so has independent work to overlap.
#pragma once

#include "geometry/edge_point.h"
#include "physics/shore.h"
#include "state/problem.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  // The chosen flux, in the precision of the time loop.
#ifdef RKDLEG_SINGLE
  using PackStates = SingleEdgeStates;
  inline const SingleFlux &flux_of(const Problem &problem)
  {
    return *problem.single_flux;
  }
#else
  using PackStates = EdgeStates;
  inline const NumericalFlux &flux_of(const Problem &problem)
  {
    return *problem.flux;
  }
#endif

  /// Sets one lane to the weighting at a point of a face.
  inline void set_weighting(Weighting<Pack> &weighting, const unsigned int lane,
                            const EdgePoint &point, const bool on_seam)
  {
    const Weighting<double> own = weighting_of(point.weighting_chart(point.normal, on_seam));
    weighting.ratio[lane] = own.ratio;
    weighting.axis.x[lane] = own.axis.x;
    weighting.axis.y[lane] = own.axis.y;
  }

  /// For the spaces without subcells: both sides give their depth over the mean of the two bottoms.
  class MeanBottomFlux
  {
  public:
    static constexpr unsigned int capacity = 24;

    explicit MeanBottomFlux(const Problem &problem)
        : problem(problem), gravity(problem.planet.gravity)
    {
    }

    /// Sets point k, from each side's trace in its own frame.
    RKDLEG_INLINE void set(const std::size_t k, const TracePoint<Pack> &inner,
                           const TracePoint<Pack> &outer)
    {
      states[k] = {state_at_face(inner, outer), from_other_side(state_at_face(outer, inner))};
    }

    /// Computes the first `count` points.
    void solve(const std::size_t count, const Weighting<Pack> *weightings)
    {
      AssertIndexRange(count, capacity + 1);
      flux_of(problem).on_edges(count, states.data(), weightings, fluxes.data());
    }

    /// Each side's outward flux, less its own pressure.
    RKDLEG_INLINE Flux<Pack> out_of_inner(const std::size_t k) const
    {
      return without_pressure(fluxes[k], states[k].inner.h, gravity);
    }
    RKDLEG_INLINE Flux<Pack> out_of_outer(const std::size_t k) const
    {
      return without_pressure(from_other_side(fluxes[k]), states[k].outer.h, gravity);
    }

  protected:
    const Problem &problem;
    double gravity;
    std::array<PackStates, capacity> states;
    std::array<Flux<Pack>, capacity> fluxes;
  };

  /// For the nodal space: both sides give their depth over the higher bottom. The chosen flux
  /// serves where both are smooth, and positive_flux() elsewhere. A troubled cell's traces have the
  /// depth's sign reversed, so a face needs nothing else to know of it.
  class HigherBottomFlux : private MeanBottomFlux
  {
  public:
    using MeanBottomFlux::capacity;
    using MeanBottomFlux::MeanBottomFlux;

    RKDLEG_INLINE void set(const std::size_t k, const TracePoint<Pack> &inner,
                           const TracePoint<Pack> &outer)
    {
      const bool is_marked = problem.limiter.has_value();
      const Pack inner_depth = is_marked ? std::abs(inner.state.h) : inner.state.h,
                 outer_depth = is_marked ? std::abs(outer.state.h) : outer.state.h;
      Pack step = outer.height - inner.height;
      if (has_sheets)
      {
        Sheet<Pack> sheet(inner_depth, outer_depth, step, problem.dry_depth(), true);
        step -= sheet.rise;
        loads[k] = sheet.loads;
      }
      FaceDepths<Pack> depths = over_higher_bottom(inner_depth, outer_depth, step);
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

    void solve(const std::size_t count, const Weighting<Pack> *weightings)
    {
      if (all_positive(std::exchange(least_calm, 1.)))
        MeanBottomFlux::solve(count, weightings);
      else
        solve_with_trouble(count, weightings);
    }

    /// Each side also takes half of a sheet's slope.
    RKDLEG_INLINE Flux<Pack> out_of_inner(const std::size_t k) const
    {
      Flux<Pack> flux = MeanBottomFlux::out_of_inner(k);
      if (has_sheets)
        flux.normal += gravity / 2 * loads[k].inner;
      return flux;
    }
    RKDLEG_INLINE Flux<Pack> out_of_outer(const std::size_t k) const
    {
      Flux<Pack> flux = MeanBottomFlux::out_of_outer(k);
      if (has_sheets)
        flux.normal -= gravity / 2 * loads[k].outer;
      return flux;
    }

  private:
    [[gnu::noinline]] void solve_with_trouble(const std::size_t count,
                                              const Weighting<Pack> *weightings)
    {
      // The chosen flux need not know dry land, and so is given still water in its place.
      const Pack zero = 0.;
      const State<Pack> still = {1., 0., 0.};
      std::array<PackStates, capacity> harmless;
      Pack most_calm = 0.;
      for (std::size_t k = 0; k < count; ++k)
      {
        harmless[k] = {state_if_less(zero, calm[k], states[k].inner, still),
                       state_if_less(zero, calm[k], states[k].outer, still)};
        most_calm = std::max(most_calm, calm[k]);
      }
      if (any_positive(most_calm))
        flux_of(problem).on_edges(count, harmless.data(), weightings, fluxes.data());
      else
        std::fill_n(fluxes.begin(), count, Flux<Pack>{0., 0., 0.});

      for (std::size_t k = 0; k < count; ++k)
      {
        if (all_positive(calm[k]))
          continue;
        auto &[inner, outer] = states[k];
        FaceDepths<Pack> depths = flowing<Pack>({inner.h, outer.h}, problem.dry_depth());
        inner.h = if_less(zero, calm[k], inner.h, depths.inner);
        outer.h = if_less(zero, calm[k], outer.h, depths.outer);
        Flux<Pack> positive = positive_flux(inner, outer, gravity);
        fluxes[k] = flux_if_less(zero, calm[k], fluxes[k], positive);
      }
    }

    /// It is positive in the lanes where the chosen flux serves.
    std::array<Pack, capacity> calm;
    Pack least_calm = 1.;

    /// Only the projected bottoms of coarse cells jump on faces, and only friction keeps a sheet
    /// thin and slow enough to be held up by that.
    const bool has_sheets = problem.limiter && problem.finest_level() > 0 && problem.has_friction;
    std::array<FaceDepths<Pack>, capacity> loads;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
