// The shallow water equations at one point of a panel, for doubles and SIMD batches alike. With
// U = Lambda (h, hu, hv) and the radius R they are
//
//     R dU/dt + div volume_flux = (0, geometric_source + bottom_source + acceleration_source)
//
// in the panel's coordinates x and y. doc/method/scheme.md derives them, with the same symbols.
#pragma once

#include "base/pack.h"

#include <rkdleg/physics/state.h>

namespace rkdleg::internal
{
  /// The components of a vector along the chart's x and y: contravariant, unless it is a slope.
  template <typename Number>
  struct ChartVector
  {
    Number x, y;
  };

  /// The metric of the unit sphere at X = tan x and Y = tan y.
  template <typename Number>
  struct Metric
  {
    /// rho^2 = 1 + X^2 + Y^2. Its root is dear, so the caller keeps it.
    RKDLEG_INLINE Metric(const Number &X, const Number &Y, const Number &over_rho)
        : X(X), Y(Y), over_rho(over_rho), g11((1. + Y * Y) * over_rho), g12(X * Y * over_rho),
          g22((1. + X * X) * over_rho)
    {
    }

    /// The area element.
    RKDLEG_INLINE Number lambda() const { return g11 * g22 * over_rho; }

    Number X, Y, over_rho;

    /// Lambda times the inverse metric.
    Number g11, g12, g22;
  };

  /// The unknowns U.
  template <typename Number>
  struct Conserved
  {
    Number mass;                  ///< Lambda h, m
    ChartVector<Number> momentum; ///< Lambda h (u, v), m^2/s
  };

  template <typename Number>
  struct Bottom
  {
    Number height;             ///< b, m
    ChartVector<Number> slope; ///< db/dx and db/dy, m
  };

  /// The depth h. The Lambda here is the one that the unknowns carry: in the balanced form, the
  /// area element's projection on the cell's polynomials.
  template <typename Number>
  RKDLEG_INLINE Number depth_of(const Number &mass, const Number &over_lambda)
  {
    return mass * over_lambda;
  }

  /// (u, v), in m/s.
  template <typename Number>
  RKDLEG_INLINE ChartVector<Number> velocity_of(const Conserved<Number> &U)
  {
    const Number inverse = 1. / U.mass;
    return {U.momentum.x * inverse, U.momentum.y * inverse};
  }

  /// The same where the depth may be 0. The momentum is 0 there too, and so is the result.
  template <typename Number>
  RKDLEG_INLINE ChartVector<Number> wet_velocity_of(const Conserved<Number> &U)
  {
    return velocity_of<Number>({std::max(U.mass, Number(tiny<Number>(1e-200))), U.momentum});
  }

  /// What the fluxes and sources are made of.
  template <typename Number>
  struct Fluid
  {
    RKDLEG_INLINE Fluid(const Conserved<Number> &U, const Metric<Number> &metric,
                        const Number &over_lambda)
        : h(depth_of(U.mass, over_lambda)), velocity(velocity_of(U))
    {
      const Number to_exact_lambda = metric.lambda() * over_lambda;
      transport = {to_exact_lambda * U.momentum.x, to_exact_lambda * U.momentum.y};
    }

    /// Where the Lambda of the unknowns counts as exact.
    RKDLEG_INLINE Fluid(const Conserved<Number> &U, const Number &over_lambda)
        : h(depth_of(U.mass, over_lambda)), velocity(velocity_of(U)), transport(U.momentum)
    {
    }

    RKDLEG_INLINE Fluid(const Number &h, const ChartVector<Number> &velocity,
                        const Metric<Number> &metric)
        : h(h), velocity(velocity)
    {
      const Number mass = metric.lambda() * h;
      transport = {mass * velocity.x, mass * velocity.y};
    }

    Number h;
    ChartVector<Number> velocity;

    /// (m, n) = Lambda h (u, v), with the exact Lambda.
    ChartVector<Number> transport;
  };

  /// p = g eta (h - eta / 2), where eta = h + b - H is the surface's height over a constant H.
  /// With the cell's mean surface for H, a lake at rest has no pressure and no force at all. The
  /// published form has eta = h, and so p = g h^2 / 2.
  template <typename Number>
  RKDLEG_INLINE Number cell_pressure(const Number &h, const Number &eta, const Number &gravity)
  {
    return gravity * eta * (h - 0.5 * eta);
  }

  /// The flux of mass, and the symmetric flux of momentum.
  template <typename Number>
  struct VolumeFlux
  {
    ChartVector<Number> mass;
    Number xx, xy, yy;
  };

  template <typename Number>
  RKDLEG_INLINE VolumeFlux<Number> volume_flux(const Fluid<Number> &fluid, const Number &p,
                                               const Metric<Number> &metric)
  {
    const auto &[u, v] = fluid.velocity;
    const auto &[m, n] = fluid.transport;
    return {{m, n}, m * u + metric.g11 * p, m * v + metric.g12 * p, n * v + metric.g22 * p};
  }

  /// The Coriolis force and the Christoffel terms, which have the same shape. With the Coriolis
  /// parameter f, `spin` is rho R f / 2, which is linear in X and Y. The result is multiplied by
  /// `scale`, which is done early, while the velocity is still being divided out.
  template <typename Number>
  RKDLEG_INLINE ChartVector<Number> geometric_source(const Fluid<Number> &fluid, const Number &spin,
                                                     const Metric<Number> &metric,
                                                     const Number &scale)
  {
    const auto &[u, v] = fluid.velocity;
    const auto &[m, n] = fluid.transport;
    const Number factor = (scale + scale) * metric.over_rho;
    return {factor * (metric.g11 * n - metric.g12 * m) * (spin + metric.Y * u),
            factor * (metric.g12 * n - metric.g22 * m) * (spin - metric.X * v)};
  }

  /// -g eta Lambda grad b, with the eta of cell_pressure(), times `scale`.
  template <typename Number>
  RKDLEG_INLINE ChartVector<Number>
  bottom_source(const Number &eta, const ChartVector<Number> &slope, const Metric<Number> &metric,
                const Number &gravity, const Number &scale)
  {
    const Number load = -gravity * scale * eta;
    return {load * (metric.g11 * slope.x + metric.g12 * slope.y),
            load * (metric.g12 * slope.x + metric.g22 * slope.y)};
  }

  /// -g Lambda h grad (h + b): the pressure and the bottom's force together. `load` is the slope of
  /// the surface, and either it or `gravity` is multiplied by h.
  template <typename Number>
  RKDLEG_INLINE ChartVector<Number> surface_source(const ChartVector<Number> &load,
                                                   const Metric<Number> &metric,
                                                   const Number &gravity)
  {
    return {-gravity * (metric.g11 * load.x + metric.g12 * load.y),
            -gravity * (metric.g12 * load.x + metric.g22 * load.y)};
  }

  /// Lambda h a, where `acceleration` is R times a.
  template <typename Number>
  RKDLEG_INLINE ChartVector<Number> acceleration_source(const Number &h,
                                                        const ChartVector<Number> &acceleration,
                                                        const Metric<Number> &metric)
  {
    const Number mass = metric.lambda() * h;
    return {mass * acceleration.x, mass * acceleration.y};
  }

  // Between cells. Each side has its own frame: the outward normal, and the tangent that runs
  // anticlockwise around the cell.

  /// What a cell shows at a point of its side.
  template <typename Number>
  struct TracePoint
  {
    State<Number> state;

    /// Of the bottom or, in the nodal space, of the surface. In m over Problem::datum.
    Number height;
  };

  /// The state that a side gives to the flux of its face. The depth is taken over the mean of the
  /// two bottoms, so that a level surface has no jump.
  template <typename Number>
  RKDLEG_INLINE State<Number> state_at_face(const TracePoint<Number> &own,
                                            const TracePoint<Number> &other)
  {
    return {own.state.h + 0.5 * (own.height - other.height), own.state.u, own.state.v};
  }

  /// The same depths for the n cells at a vertex.
  template <typename Number, std::size_t n>
  RKDLEG_INLINE std::array<Number, n>
  depths_at_vertex(const std::array<TracePoint<Number>, n> &points)
  {
    Number sum = points[0].height;
    for (std::size_t k = 1; k < n; ++k)
      sum += points[k].height;
    std::array<Number, n> depths;
    for (std::size_t k = 0; k < n; ++k)
      depths[k] = points[k].state.h + (points[k].height - sum * (1. / n));
    return depths;
  }

  /// A state or a flux as the other side sees it, with both axes reversed.
  template <typename Number>
  RKDLEG_INLINE State<Number> from_other_side(const State<Number> &state)
  {
    return {state.h, -state.u, -state.v};
  }

  template <typename Number>
  RKDLEG_INLINE Flux<Number> from_other_side(const Flux<Number> &flux)
  {
    return {-flux.mass, flux.normal, flux.tangential};
  }

  /// a < b ? yes : no, in each lane.
  template <typename Number>
  RKDLEG_INLINE Flux<Number> flux_if_less(const Number &a, const Number &b, const Flux<Number> &yes,
                                          const Flux<Number> &no)
  {
    return {if_less(a, b, yes.mass, no.mass), if_less(a, b, yes.normal, no.normal),
            if_less(a, b, yes.tangential, no.tangential)};
  }

  /// An outward flux, less the pressure of the depth that its side gave to it. The cell puts its
  /// own cell_pressure() in that one's place.
  template <typename Number>
  RKDLEG_INLINE Flux<Number> without_pressure(const Flux<Number> &flux, const Number &given_depth,
                                              const double gravity)
  {
    return {flux.mass, flux.normal - pressure(given_depth, gravity), flux.tangential};
  }
} // namespace rkdleg::internal
