#pragma once

#include <rkdleg/flux/numerical_flux.h>

namespace rkdleg::internal
{
  /// The flux of mass under a prescribed wind, which both sides share.
  struct Upwind
  {
    explicit Upwind(const FluxContext &) {}

    Flux<Simd> operator()(const State<Simd> &inner, const State<Simd> &outer,
                          const Weighting<Simd> &) const
    {
      const Simd zero = 0., wind = 0.5 * (inner.u + outer.u);
      return {wind * if_less(wind, zero, outer.h, inner.h), zero, zero};
    }
  };
} // namespace rkdleg::internal
