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
    /// Takes the gravity and the shear damping.
    explicit BasicLeg(const FluxContext &context)
        : gravity(context.gravity), shear_damping(context.shear_damping)
    {
    }

    /// The flux from the inner to the outer state, in the frame of their edge.
    template <typename Number>
    RKDLEG_INLINE Flux<Number> operator()(const State<Number> &inner, const State<Number> &outer,
                                          const Weighting<Number> &weighting) const
    {
      return flux_of(isotropic ? evolve_edge_isotropically(inner, outer, gravity)
                               : evolve_edge(inner, outer, weighting, gravity),
                     inner, outer);
    }

    /// The same for many batches.
    template <bool is_cheap = isotropic, typename = std::enable_if_t<!is_cheap>>
    void operator()(const unsigned int n_batches, const EdgeStates *states,
                    const Weighting<Simd> *weightings, Flux<Simd> *fluxes) const
    {
      in_short_loops(n_batches, states, weightings, fluxes);
    }

    /// That call in any precision, where `States` is like EdgeStates. The operator is one long
    /// chain of roots and divisions; taken in short loops, the chains of several batches overlap.
    template <typename States, typename Number>
    RKDLEG_INLINE void in_short_loops(const unsigned int n_batches, const States *states,
                                      const Weighting<Number> *weightings,
                                      Flux<Number> *fluxes) const
    {
      static_assert(!isotropic, "The isotropic operator is short enough as it is.");
      constexpr unsigned int group = 12;
      std::array<internal::EdgeArc<Number>, group> arcs;
      std::array<Number, group> half_angles;
      std::array<internal::ArcEnds<Number>, group> ends;
      std::array<internal::ArcIntegrals<Number>, group> integrals;
      for (unsigned int first = 0; first < n_batches; first += group)
      {
        const unsigned int n = std::min(group, n_batches - first);
        const States *const state = states + first;
        const Weighting<Number> *const weighting = weightings + first;
        for (unsigned int i = 0; i < n; ++i)
          arcs[i] = {state[i].inner, state[i].outer, gravity};
        for (unsigned int i = 0; i < n; ++i)
          half_angles[i] = arcs[i].half_angle();
        for (unsigned int i = 0; i < n; ++i)
          ends[i] = {arcs[i], weighting[i]};
        for (unsigned int i = 0; i < n; ++i)
          integrals[i] = integrals_between(ends[i], half_angles[i], weighting[i].ratio);
        for (unsigned int i = 0; i < n; ++i)
          fluxes[first + i] =
              flux_of(evolved_state(state[i].inner, weighting[i], arcs[i], ends[i], integrals[i]),
                      state[i].inner, state[i].outer);
      }
    }

    /// The state whose physical flux crosses all the edges at a vertex.
    template <typename Number>
    State<Number> operator()(const Vertex<Number> &vertex) const
    {
      return evolve_vertex<isotropic>(vertex, gravity);
    }

  private:
    template <typename Number>
    RKDLEG_INLINE Flux<Number> flux_of(const State<Number> &evolved, const State<Number> &inner,
                                       const State<Number> &outer) const
    {
      // The operator hardly damps a jump of the velocity along the edge where the flow is slow.
      const Number depth = 0.5 * (inner.h + outer.h);
      const Number lack =
          shear_damping * wave_speed(depth, gravity) - std::abs(0.5 * (inner.u + outer.u));
      Flux<Number> flux = physical_flux(evolved, gravity);
      flux.tangential += 0.5 * depth * std::max(lack, Number(0.)) * (inner.v - outer.v);
      return flux;
    }

    double gravity, shear_damping;
  };

  /// The paper's flux: `leg`.
  using Leg = BasicLeg<false>;

  /// The cheaper one: `leg_isotropic`.
  using IsotropicLeg = BasicLeg<true>;
} // namespace rkdleg
