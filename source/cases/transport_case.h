#pragma once

#include "cases/solid_rotation.h"

namespace rkdleg::internal
{
  /// A prescribed wind without divergence, which carries tracers in a layer that so stays level.
  class TransportCase : public Case
  {
  public:
    Flow flow(const Position &position, const double time) const override
    {
      const Batch lanes = prescribed_wind(Batch(position.unit), time);
      const Vector3 wind({lanes[0][0], lanes[1][0], lanes[2][0]});
      return {depth, wind * position.east(), wind * position.north()};
    }

    /// The default would call flow().
    Batch prescribed_wind(const Batch &position, double time) const override = 0;

    bool prescribes_wind() const override { return true; }
    bool is_exact() const override { return true; }
    double usual_duration() const override { return circuit_time; }

  protected:
    /// From 1 at the centre down to 0 at the angle `radius` from it, and 0 beyond.
    static double cosine_bell(const Position &position, const Vector3 &centre, const double radius)
    {
      const double distance = angle_from(position, centre);
      return distance < radius ? (1 + std::cos(pi * distance / radius)) / 2 : 0;
    }

    static double angle_from(const Position &position, const Vector3 &centre)
    {
      return std::acos(std::clamp(position.unit * centre, -1., 1.));
    }

  private:
    static constexpr double depth = 1000; ///< m
  };
} // namespace rkdleg::internal
