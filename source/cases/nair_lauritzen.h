#pragma once

#include "cases/transport_case.h"
#include "cases/turn_angle.h"

namespace rkdleg::internal
{
  /// Two vortices draw the tracers out into filaments, and then bring them back, while all goes
  /// once around the planet: Nair and Lauritzen (2010), with the tracers of Lauritzen et al.
  /// (2012).
  class NairLauritzen : public TransportCase
  {
  public:
    explicit NairLauritzen(const CaseContext &context)
        : drift(circuit_speed(context.planet)), swirl(10 * context.planet.radius / circuit_time)
    {
    }

    Batch prescribed_wind(const Batch &r, const double time) const override
    {
      // The vortices' stream function is R swirl cos(pi t / T) (e . r)^2, where e is the y axis
      // turned eastward by 2 pi t / T. So their wind is a multiple of r x e.
      const TurnAngle half = turn_angle(time * (pi / circuit_time));
      const double ex = -2 * half.sine * half.cosine, ey = square(half.cosine) - square(half.sine);
      const Simd strength = 2 * swirl * half.cosine * (ex * r[0] + ey * r[1]);
      const Simd lifted = strength * r[2];
      return Batch({-ey * lifted - drift * r[1], ex * lifted + drift * r[0],
                    strength * (ey * r[0] - ex * r[1])});
    }

    std::vector<std::string> tracer_names() const override
    {
      return {"hills", "bells", "cylinders", "correlated"};
    }

    double tracer_value(const unsigned int tracer, const Position &position, double) const override
    {
      AssertIndexRange(tracer, 4);
      switch (tracer)
      {
      case 0:
        return hill(position, western) + hill(position, eastern);
      case 1:
        return bells(position);
      case 2:
        return is_in_cylinder(position, western, 1) || is_in_cylinder(position, eastern, -1) ? 1
                                                                                             : 0.1;
      default:
        return 0.9 - 0.8 * square(bells(position));
      }
    }

    /// After each whole period. The margin is for a time that is a sum of steps.
    bool is_tracer_exact(unsigned int, const double time) const override
    {
      return std::abs(std::remainder(time, circuit_time)) <= 1e-10 * std::abs(time);
    }

  private:
    static double hill(const Position &position, const Position &centre)
    {
      return 0.95 * std::exp(-10 * (1 - position.unit * centre.unit));
    }

    double bells(const Position &position) const
    {
      return 0.1 + 0.9 * (cosine_bell(position, western.unit, radius) +
                          cosine_bell(position, eastern.unit, radius));
    }

    /// Its slot opens to the north if `opening` is 1, and to the south if it is -1.
    static bool is_in_cylinder(const Position &position, const Position &centre,
                               const double opening)
    {
      const bool is_in_slot =
          std::abs(std::remainder(position.longitude - centre.longitude, 2 * pi)) < radius / 6 &&
          opening * position.latitude >= -5 * radius / 12;
      return !is_in_slot && angle_from(position, centre.unit) < radius;
    }

    static constexpr double radius = 0.5; ///< of the bells and the cylinders, in radians

    Position western{150 * degree, 0}, eastern{210 * degree, 0};
    double drift, swirl; ///< m/s
  };
} // namespace rkdleg::internal
