#include "comparators/reference/point_flux.h"

namespace rkdleg::internal::reference
{
  namespace
  {
    /// An orthonormal frame of the tangent plane. The functors take batches, so all lanes are
    /// given the same point.
    struct Frame
    {
      Frame(const Metric &metric, const Vector3 &first)
          : first(first), second(dealii::cross_product_3d(metric.position, first))
      {
      }

      Vector3 vector(const double u, const double v) const { return u * first + v * second; }

      State<Simd> state(const Trace &trace, const double bottom) const
      {
        return {trace.depth + trace.bottom - bottom, trace.velocity * first,
                trace.velocity * second};
      }

      /// The panel's chart or, on a seam, longitude and latitude.
      Weighting<double> weighting(const Metric &metric, const bool on_seam) const
      {
        const Position position(metric.position);
        const auto [a, b] =
            on_seam ? std::array{std::cos(position.latitude) * position.east(), position.north()}
                    : metric.tangents;
        return weighting_of({{{a * first, b * first}, {a * second, b * second}}});
      }

      Vector3 first, second;
    };
  } // namespace

  Crossing two_state_flux(const NumericalFlux &flux, const Trace &inner, const Trace &outer,
                          const Vector3 &normal)
  {
    const Frame frame(inner.metric, normal);
    const double bottom = (inner.bottom + outer.bottom) / 2;
    const auto [ratio, axis] = frame.weighting(inner.metric, inner.panel != outer.panel);
    const EdgeStates states = {frame.state(inner, bottom), frame.state(outer, bottom)};
    const Weighting<Simd> weighting = {ratio, {axis.x, axis.y}};
    Flux<Simd> result;
    flux.on_edges(1, &states, &weighting, &result);
    return {result.mass[0], frame.vector(result.normal[0], result.tangential[0]), bottom};
  }

  Crossing upwind_flux(const Trace &inner, const Trace &outer, const Vector3 &normal)
  {
    const double speed = (inner.velocity + outer.velocity) * normal / 2;
    return {speed * (speed > 0 ? inner : outer).depth, {}, 0};
  }

  Trace evolve(const NumericalFlux &flux, std::vector<Spoke> spokes)
  {
    Trace result = spokes[0].trace;
    bool on_seam = false;
    result.bottom = 0;
    for (const Spoke &spoke : spokes)
    {
      on_seam |= spoke.trace.panel != result.panel;
      result.bottom += spoke.trace.bottom / spokes.size();
    }

    const Frame any(result.metric, spokes[0].ray);
    const auto [ratio, axis] = any.weighting(result.metric, on_seam);
    const Frame frame(result.metric, any.vector(axis.x, axis.y));
    const auto angle = [&](const Spoke &spoke)
    { return std::atan2(spoke.ray * frame.second, spoke.ray * frame.first); };
    std::sort(spokes.begin(), spokes.end(),
              [&](const Spoke &a, const Spoke &b) { return angle(a) < angle(b); });

    Vertex<Simd> vertex;
    vertex.n_sectors = spokes.size();
    vertex.ratio = ratio;
    for (unsigned int k = 0; k < spokes.size(); ++k)
    {
      vertex.rays[k] = {spokes[k].ray * frame.first, spokes[k].ray * frame.second};
      vertex.states[k] = frame.state(spokes[k].trace, result.bottom);
    }
    const State<Simd> evolved = flux.at_vertex(vertex);
    result.depth = evolved.h[0];
    result.velocity = frame.vector(evolved.u[0], evolved.v[0]);
    return result;
  }

  Crossing flux_across(const Trace &state, const Vector3 &normal, const double gravity)
  {
    const double mass = state.depth * (state.velocity * normal);
    return {mass, mass * state.velocity + pressure(state.depth, gravity) * normal, state.bottom};
  }
} // namespace rkdleg::internal::reference
