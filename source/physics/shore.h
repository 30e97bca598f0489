// The equations at a point of a face where the water may be thin or absent. Both states are in the
// frame of the inner side.
#pragma once

#include "physics/equations.h"

namespace rkdleg::internal
{
  /// Whether x > 0 in every lane.
  template <typename Number>
  RKDLEG_INLINE bool all_positive(const Number &x)
  {
    bool found = true;
    for (unsigned int lane = 0; lane < Number::size(); ++lane)
      found &= x[lane] > 0;
    return found;
  }

  /// The depths that two sides give to their flux.
  template <typename Number>
  struct FaceDepths
  {
    Number inner, outer;
  };

  /// Each side's water above the higher of the two bottoms (Audusse et al. 2004). `step` is the
  /// outer surface less the inner. Where that is 0, not even rounding leaves a jump.
  template <typename Number>
  RKDLEG_INLINE FaceDepths<Number> over_higher_bottom(const Number &inner, const Number &outer,
                                                      const Number &step)
  {
    return {std::min(inner, outer - step), std::min(outer, inner + step)};
  }

  /// A sheet of water follows a part of the bottom's rise between two points. That part is to be
  /// taken as a slope, and not as a step over which the water falls.
  template <typename Number>
  struct Sheet
  {
    /// From the two depths, and the outer surface less the inner.
    RKDLEG_INLINE Sheet(const Number &inner, const Number &outer, const Number &surface,
                        const Number &dry_depth, const bool has_friction)
    {
      // It is no more than the surface rises too, and so 0 under a level one. It fades as the depth
      // changes by up to three quarters of the whole.
      const Number zero = 0., change = outer - inner, whole_rise = surface - change,
                   most = std::max(3. * std::abs(whole_rise) - 4. * std::abs(change), zero);
      rise = std::min(std::max(whole_rise, std::max(std::min(surface, zero), -most)),
                      std::min(std::max(surface, zero), most));

      // Nothing would brake the films that a shore leaves behind. They are uneven, and a sheet is
      // not.
      if (!has_friction)
      {
        const Number evenness =
            std::min(inner, outer) / std::max(std::max(inner, outer), Number(tiny<Number>(1e-100)));
        rise *= std::min(std::max(2. * evenness - 0.5, zero), Number(1.));
      }

      // The slope drives no more water on its lower side than there is on the upper.
      const Number upper = if_less(zero, whole_rise, outer, inner),
                   driven = if_less(dry_depth, upper, upper, zero);
      loads = {rise * std::min(inner, driven), rise * std::min(outer, driven)};
    }

    Number rise;

    /// That rise times the depth that it drives on each side, in m^2.
    FaceDepths<Number> loads;
  };

  /// Each side's depth, but not negative, and both 0 unless one is above the dry depth. So a film
  /// does not creep over the land, and water at rest stays so.
  template <typename Number>
  RKDLEG_INLINE FaceDepths<Number> flowing(const FaceDepths<Number> &depths,
                                           const Number &dry_depth)
  {
    const Number zero = 0., deeper = std::max(depths.inner, depths.outer);
    return {if_less(dry_depth, deeper, std::max(depths.inner, zero), zero),
            if_less(dry_depth, deeper, std::max(depths.outer, zero), zero)};
  }

  /// How far the waves between two nodes are low beside the lesser depth: 1 if they are below a
  /// twentieth of it, and 0 from three twentieths on, or if a node is dry. A transport h u counts
  /// as the height of the wave that would carry it in the greater depth.
  template <typename Number>
  RKDLEG_INLINE Number calmness(const FaceDepths<Number> &depths, const Number &surface_step,
                                const Number &transport, const Number &dry_depth,
                                const double gravity)
  {
    const Number zero = 0., least = std::min(depths.inner, depths.outer),
                 speed =
                     wave_speed(std::max(std::max(depths.inner, depths.outer), dry_depth), gravity),
                 ratio = (std::abs(surface_step) * speed + transport) /
                         (std::max(least, dry_depth) * speed);
    return if_less(dry_depth, least, std::min(std::max(1.5 - 10. * ratio, zero), Number(1.)), zero);
  }

  /// HLL with the wave speeds of Davis, and the velocity along the edge from upwind. Each side's
  /// share of the mass is its own depth times a speed of fixed sign, so that even rounding takes
  /// nothing from a dry side.
  template <typename Number>
  RKDLEG_INLINE Flux<Number> positive_flux(const State<Number> &inner, const State<Number> &outer,
                                           const double gravity)
  {
    const Number c_inner = wave_speed(inner.h, gravity), c_outer = wave_speed(outer.h, gravity);
    const Number low = std::min(std::min(inner.u - c_inner, outer.u - c_outer), Number(0.)),
                 high = std::max(std::max(inner.u + c_inner, outer.u + c_outer), Number(0.));
    const Number scale = 1. / std::max(high - low, Number(tiny<Number>(1e-100)));
    const Number from_inner = high * scale, from_outer = -low * scale;
    const Number out = from_inner * inner.h * (inner.u - low),
                 in = from_outer * outer.h * (outer.u - high), mass = out + in;
    return {mass,
            out * inner.u + in * outer.u + from_inner * pressure(inner.h, gravity) +
                from_outer * pressure(outer.h, gravity),
            mass * if_less(mass, Number(0.), outer.v, inner.v)};
  }
} // namespace rkdleg::internal
