#include "loop/nodal_flux.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  void NodalFlux::solve(const std::size_t count, const Weighting<Pack> *weightings)
  {
    AssertIndexRange(count, capacity + 1);
    if (all_positive(std::exchange(least_calm, 1.)))
      flux_of(problem).on_edges(count, states.data(), weightings, fluxes.data());
    else
      solve_with_trouble(count, weightings);
  }

  void NodalFlux::solve_with_trouble(const std::size_t count, const Weighting<Pack> *weightings)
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
      FaceDepths<Pack> depths = flowing<Pack>({inner.h, outer.h}, problem.dry_depth);
      inner.h = if_less(zero, calm[k], inner.h, depths.inner);
      outer.h = if_less(zero, calm[k], outer.h, depths.outer);
      Flux<Pack> positive = positive_flux(inner, outer, problem.planet.gravity);
      fluxes[k] = flux_if_less(zero, calm[k], fluxes[k], positive);
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
