#pragma once

#include <rkdleg/flux/numerical_flux.h>

namespace rkdleg::internal
{
  /// The flux of mass under a prescribed wind, which both sides share.
  struct Upwind
  {
    explicit Upwind(const FluxContext &) {}

    template <typename Number>
    Flux<Number> operator()(const State<Number> &inner, const State<Number> &outer,
                            const Weighting<Number> &) const
    {
      const Number zero = 0., wind = 0.5 * (inner.u + outer.u);
      return {wind * if_less(wind, zero, outer.h, inner.h), zero, zero};
    }
  };
} // namespace rkdleg::internal
