#include "flux/single_flux.h"
#include "flux/upwind.h"

#include <rkdleg/flux/godunov.h>
#include <rkdleg/flux/hllc.h>
#include <rkdleg/flux/leg.h>
#include <rkdleg/flux/rusanov.h>

namespace rkdleg::internal
{
  namespace
  {
    template <typename Functor>
    class NativeFlux final : public SingleFlux
    {
    public:
      explicit NativeFlux(const FluxContext &context) : functor(context) {}

      [[gnu::flatten]] void on_edges(const unsigned int n_batches, const SingleEdgeStates *states,
                                     const Weighting<SingleSimd> *weightings,
                                     Flux<SingleSimd> *fluxes) const override
      {
        const Functor flux = functor; // a copy cannot alias the results
        if constexpr (std::is_same_v<Functor, Leg>)
          flux.in_short_loops(n_batches, states, weightings, fluxes);
        else
          for (unsigned int i = 0; i < n_batches; ++i)
            fluxes[i] = flux(states[i].inner, states[i].outer, weightings[i]);
      }

      State<SingleSimd> at_vertex([[maybe_unused]] const Vertex<SingleSimd> &vertex) const override
      {
        if constexpr (has_vertex_call<Functor>)
          return functor(vertex);
        else
          throw std::logic_error("This flux takes two states only.");
      }

    private:
      Functor functor;
    };

    State<Simd> state_in_part(const State<SingleSimd> &state, const unsigned int part)
    {
      return {part_of(state.h, part), part_of(state.u, part), part_of(state.v, part)};
    }

    Direction<Simd> direction_in_part(const Direction<SingleSimd> &axis, const unsigned int part)
    {
      const Simd x = part_of(axis.x, part), y = part_of(axis.y, part),
                 scale = 1. / std::sqrt(x * x + y * y);
      return {scale * x, scale * y};
    }

    class WidenedFlux final : public SingleFlux
    {
    public:
      explicit WidenedFlux(const NumericalFlux &flux) : flux(flux) {}

      void on_edges(const unsigned int n_batches, const SingleEdgeStates *states,
                    const Weighting<SingleSimd> *weightings,
                    Flux<SingleSimd> *fluxes) const override
      {
        for (unsigned int i = 0; i < n_batches; ++i)
        {
          std::array<EdgeStates, parts> wide_states;
          std::array<Weighting<Simd>, parts> wide_weightings;
          std::array<Flux<Simd>, parts> results;
          for (unsigned int part = 0; part < parts; ++part)
          {
            wide_states[part] = {state_in_part(states[i].inner, part),
                                 state_in_part(states[i].outer, part)};
            wide_weightings[part] = {part_of(weightings[i].ratio, part),
                                     direction_in_part(weightings[i].axis, part)};
          }
          flux.on_edges(parts, wide_states.data(), wide_weightings.data(), results.data());
          for (unsigned int part = 0; part < parts; ++part)
          {
            set_part(fluxes[i].mass, part, results[part].mass);
            set_part(fluxes[i].normal, part, results[part].normal);
            set_part(fluxes[i].tangential, part, results[part].tangential);
          }
        }
      }

      State<SingleSimd> at_vertex(const Vertex<SingleSimd> &vertex) const override
      {
        State<SingleSimd> result;
        for (unsigned int part = 0; part < parts; ++part)
        {
          Vertex<Simd> wide = {vertex.n_sectors, part_of(vertex.ratio, part), {}, {}};
          for (unsigned int k = 0; k < vertex.n_sectors; ++k)
          {
            wide.rays[k] = direction_in_part(vertex.rays[k], part);
            wide.states[k] = state_in_part(vertex.states[k], part);
          }
          const State<Simd> evolved = flux.at_vertex(wide);
          set_part(result.h, part, evolved.h);
          set_part(result.u, part, evolved.u);
          set_part(result.v, part, evolved.v);
        }
        return result;
      }

    private:
      static constexpr unsigned int parts = n_single_lanes / n_lanes;
      const NumericalFlux &flux;
    };

    template <typename Functor, typename... Others>
    std::unique_ptr<SingleFlux> native_or_widened(const NumericalFlux &flux,
                                                  const FluxContext &context)
    {
      if (dynamic_cast<const FluxOf<Functor> *>(&flux) != nullptr)
        return std::make_unique<NativeFlux<Functor>>(context);
      if constexpr (sizeof...(Others) > 0)
        return native_or_widened<Others...>(flux, context);
      else
        return std::make_unique<WidenedFlux>(flux);
    }
  } // namespace

  std::unique_ptr<SingleFlux> in_single_precision(const NumericalFlux &flux,
                                                  const FluxContext &context)
  {
    return native_or_widened<Leg, IsotropicLeg, Godunov, Rusanov, Hllc, Upwind>(flux, context);
  }
} // namespace rkdleg::internal
