#pragma once

#include <rkdleg/flux/numerical_flux.h>

namespace rkdleg
{
  /// The physical flux of the state that the local evolution operator gives, with shear damping.
  /// With `isotropic`, the weighting chart is the identity.
  template <bool isotropic>
  class BasicLeg
  {
  public:
    explicit BasicLeg(const FluxContext &context)
        : gravity(context.gravity), shear_damping(context.shear_damping)
    {
    }

    template <typename Number>
    RKDLEG_INLINE Flux<Number> operator()(const State<Number> &inner, const State<Number> &outer,
                                          const Weighting<Number> &weighting) const
    {
      Flux<Number> flux = physical_flux(isotropic ? evolve_edge_isotropically(inner, outer, gravity)
                                                  : evolve_edge(inner, outer, weighting, gravity),
                                        gravity);

      // The operator hardly damps a jump of the velocity along the edge where the flow is slow.
      const Number depth = 0.5 * (inner.h + outer.h);
      const Number lack =
          shear_damping * wave_speed(depth, gravity) - std::abs(0.5 * (inner.u + outer.u));
      flux.tangential += 0.5 * depth * std::max(lack, Number(0.)) * (inner.v - outer.v);
      return flux;
    }

    template <typename Number>
    State<Number> operator()(const Vertex<Number> &vertex) const
    {
      return evolve_vertex<isotropic>(vertex, gravity);
    }

  private:
    double gravity, shear_damping;
  };

  using Leg = BasicLeg<false>;
  using IsotropicLeg = BasicLeg<true>;
} // namespace rkdleg
