#include "cases/williamson4.h"
#include "cases/dual.h"
#include "cases/solid_rotation.h"
#include "cases/turn_angle.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  /// All in m/s.
  template <typename Number>
  struct Williamson4::Pattern
  {
    Number jet;       ///< the jets' wind over the cosine of the latitude
    Number stream;    ///< psi / R, of the low
    Number steepness; ///< its derivative by C, the cosine of the angle from the centre
    std::array<Number, 3> wind;
  };

  void Williamson4::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, "Case/Williamson 4/Speed", ParameterType::number(),
                  "In the cores of the jets, in m/s. The usual ones are 20 and 40.", "20");
  }

  Williamson4::Williamson4(const CaseContext &context)
      : planet(turning_planet(context, "williamson4")),
        speed(context.parameters.number("Case/Williamson 4/Speed")),
        drift_rate(speed / planet.radius),
        lowest_stream(-3000 / (std::sqrt(2.) * planet.rotation_rate * planet.radius)),
        jet(planet, -pi / 2, pi / 2,
            [top = speed](const double latitude)
            { return top * std::pow(std::sin(2 * latitude), 14); })
  {
  }

  template <typename Number>
  Williamson4::Pattern<Number> Williamson4::pattern(const std::array<Number, 3> &r,
                                                    const std::array<Number, 3> &centre) const
  {
    using std::sqrt;
    const auto &[x, y, z] = r;

    // sin^14 (2 latitude) / cos(latitude). The small term keeps the root's derivative finite at the
    // poles.
    const Number sine = 2. * z * sqrt(1e-20 + (x * x + y * y)), fourth = square(square(sine));
    const Number zonal = 2 * speed * z * sine * fourth * square(fourth);

    // psi = psi_0 exp(-sigma (1 - C) / (1 + C)). It is below 1e-70 psi_0 on the far hemisphere,
    // where C is held at 0 to keep clear of the pole of that fraction.
    constexpr double sigma = 12.74244 * 12.74244;
    const Number inverse = 1. / (1. + positive_part(x * centre[0] + y * centre[1] + z * centre[2]));
    const Number stream = lowest_stream * vector_exp(sigma + -2 * sigma * inverse);
    const Number steepness = 2 * sigma * stream * square(inverse);

    // The low's wind is r x grad psi, and the gradient of C is the centre.
    return {zonal,
            stream,
            steepness,
            {{steepness * (y * centre[2] - z * centre[1]) - zonal * y,
              steepness * (z * centre[0] - x * centre[2]) + zonal * x,
              steepness * (x * centre[1] - y * centre[0])}}};
  }

  std::array<Simd, 3> Williamson4::centre_at(const double time) const
  {
    const TurnAngle longitude = turn_angle(drift_rate * time);
    const double of_45_degrees = std::sqrt(0.5);
    return {{of_45_degrees * longitude.cosine, of_45_degrees * longitude.sine, of_45_degrees}};
  }

  Flow Williamson4::flow(const Position &position, const double time) const
  {
    const Vector3 &r = position.unit;
    const Pattern<Simd> here = pattern<Simd>({{r[0], r[1], r[2]}}, centre_at(time));
    const Vector3 wind({here.wind[0][0], here.wind[1][0], here.wind[2][0]});
    const double low = 2 * planet.rotation_rate * r[2] * planet.radius * here.stream[0];
    return {(1e5 + low) / planet.gravity - jet.drop(position.latitude), wind * position.east(),
            wind * position.north()};
  }

  std::pair<Case::Batch, Case::Batch> Williamson4::wind_and_slope(const Batch &r,
                                                                  const double time) const
  {
    const std::array<Simd, 3> centre = centre_at(time);
    const Pattern<Simd> here = pattern<Simd>({{r[0], r[1], r[2]}}, centre);

    // g grad h is f grad psi + psi grad f, and what balances the jets.
    const double twice_omega = 2 * planet.rotation_rate;
    const Simd inward = twice_omega * r[2] * here.steepness;
    const Simd northward = twice_omega * here.stream -
                           r[2] * here.jet * (twice_omega + here.jet * (1 / planet.radius));
    return {Batch({here.wind[0], here.wind[1], here.wind[2]}),
            Batch({inward * centre[0], inward * centre[1], inward * centre[2] + northward})};
  }

  Case::Batch Williamson4::forcing(const Batch &r, const double time) const
  {
    const auto [wind, slope] = wind_and_slope(r, time);

    // Du/Dt is the derivative along a parcel's path, during which the low moves on.
    const Batch motion = wind * (1 / planet.radius);
    const auto [x, y, z] = centre_at(time);
    const Pattern<Dual> moving =
        pattern<Dual>({{{r[0], motion[0]}, {r[1], motion[1]}, {r[2], motion[2]}}},
                      {{{x, -drift_rate * y}, {y, drift_rate * x}, {z, 0.}}});

    const Batch force = Batch({moving.wind[0].rate, moving.wind[1].rate, moving.wind[2].rate}) +
                        2 * planet.rotation_rate * r[2] * dealii::cross_product_3d(r, wind) + slope;
    return force - (force * r) * r;
  }

  Simd Williamson4::water_source(const Batch &r, const double time) const
  {
    // Dh/Dt, as the wind has no divergence. The depth is steady in the frame that turns with the
    // low.
    const auto [wind, slope] = wind_and_slope(r, time);
    const Batch frame({-speed * r[1], speed * r[0], Simd(0.)});
    return ((wind - frame) * slope) * (1 / planet.gravity);
  }
} // namespace rkdleg::internal
