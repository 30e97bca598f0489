#pragma once

#include "cases/transport_case.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  /// A rigid rotation carries a cosine bell around: case 1 of Williamson et al. (1992).
  class Williamson1 : public TransportCase
  {
  public:
    static void declare_parameters(Parameters &parameters)
    {
      declare_added(parameters, "Case/Williamson 1/Tilt", ParameterType::number({-360, 360}),
                    "Of the flow's axis from the pole, in degrees.", "0");
    }

    explicit Williamson1(const CaseContext &context)
        : axis(tilted_axis(context.parameters.number("Case/Williamson 1/Tilt") * degree)),
          spin(circuit_speed(context.planet) * axis)
    {
    }

    Batch prescribed_wind(const Batch &position, double) const override
    {
      return dealii::cross_product_3d(spin, position);
    }

    std::vector<std::string> tracer_names() const override { return {"bell"}; }

    double tracer_value(unsigned int, const Position &position, const double time) const override
    {
      const double angle = 2 * pi * time / circuit_time;
      const Vector3 start({0., -1., 0.});
      const Vector3 centre =
          std::cos(angle) * start + std::sin(angle) * dealii::cross_product_3d(axis, start);
      return 1000 * cosine_bell(position, centre, 1. / 3);
    }

    bool is_tracer_exact(unsigned int, double) const override { return true; }

  private:
    Vector3 axis;

    /// The axis times the speed on the flow's equator, in m/s.
    Batch spin;
  };
} // namespace rkdleg::internal
