#pragma once

#include "cases/solid_rotation.h"
#include "cases/zonal_jet.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  /// A steady geostrophic jet with compact support: case 3 of Williamson et al. (1992). The
  /// planet's axis is tilted too.
  class Williamson3 : public Case
  {
  public:
    static void declare_parameters(Parameters &parameters)
    {
      declare_added(parameters, "Case/Williamson 3/Tilt", ParameterType::number({-360, 360}),
                    "Of the flow's axis from the pole, in degrees.", "0");
    }

    explicit Williamson3(const CaseContext &context)
        : axis(tilted_axis(context.parameters.number("Case/Williamson 3/Tilt") * degree)),
          southern_depth(2.94e4 / context.planet.gravity),
          jet(context.planet, south, north,
              [speed = circuit_speed(context.planet)](const double latitude)
              {
                // 4 / 0.3 - 1 / x - 1 / (0.3 - x), where x runs from 0 to 0.3 across the jet.
                const double product = (latitude - south) * (north - latitude);
                return speed * std::exp((4 - square(north - south) / product) / 0.3);
              })
    {
    }

    Flow flow(const Position &position, double) const override
    {
      const double latitude = std::asin(std::clamp(axis * position.unit, -1., 1.));
      return solid_rotation(position, axis, jet.wind(latitude) / std::cos(latitude),
                            southern_depth - jet.drop(latitude));
    }

    bool is_exact() const override { return true; }
    Vector3 rotation_axis() const override { return axis; }

  private:
    static constexpr double south = -pi / 6, north = pi / 2;

    Vector3 axis;
    double southern_depth;
    ZonalJet jet;
  };
} // namespace rkdleg::internal
