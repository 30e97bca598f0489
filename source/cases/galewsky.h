#pragma once

#include "cases/zonal_jet.h"

namespace rkdleg::internal
{
  /// The unstable jet of Galewsky, Scott and Polvani (2004).
  class Galewsky : public Case
  {
  public:
    static void declare_parameters(Parameters &parameters)
    {
      parameters.declare(
          "Case/Galewsky/Perturbation", "120", ParameterType::number(),
          "The bump's amplitude, in m. With 0 the jet is steady, and errors are reported.");
      parameters.declare("Case/Galewsky/Speed", "80", ParameterType::number(),
                         "In the jet's core, in m/s.");
      parameters.declare("Case/Galewsky/Mean depth", "10000",
                         ParameterType::number(Range::above(0)), "Without the bump, in m.");
    }

    explicit Galewsky(const CaseContext &context)
        : bump(context.parameters.number("Case/Galewsky/Perturbation")),
          jet(context.planet, south, north,
              [speed = context.parameters.number("Case/Galewsky/Speed")](const double latitude)
              {
                const double product = (latitude - south) * (north - latitude);
                return speed * std::exp(4 / square(north - south) - 1 / product);
              }),
          southern_depth(context.parameters.number("Case/Galewsky/Mean depth") + jet.mean_drop())
    {
    }

    Flow flow(const Position &position, double) const override
    {
      const double distance_squared =
          square(3 * position.longitude) + square(15 * (position.latitude - pi / 4));
      Flow result = background_flow(position);
      result.surface += bump * std::cos(position.latitude) * std::exp(-distance_squared);
      return result;
    }

    Flow background_flow(const Position &position) const override
    {
      return {southern_depth - jet.drop(position.latitude), jet.wind(position.latitude), 0};
    }

    bool is_exact() const override { return bump == 0; }
    double usual_duration() const override { return 6 * day; }

  private:
    static constexpr double south = pi / 7, north = pi / 2 - south;

    double bump;
    ZonalJet jet;
    double southern_depth;
  };
} // namespace rkdleg::internal
