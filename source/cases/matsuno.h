#pragma once

#include "cases/solid_rotation.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  /// A linear equatorial wave of mode 1 and wavenumber 5, after Shamir et al. (2019).
  ///
  /// It does not count as exact, since it solves the equations of the beta-plane. On the sphere its
  /// shape is off by 1 or 2%, and errors would show that, and not the scheme's.
  class Matsuno : public Case
  {
  public:
    static void declare_parameters(Parameters &parameters)
    {
      declare_added(parameters, "Case/Matsuno/Wave", ParameterType::choice({"rossby", "gravity"}),
                    "The westward Rossby wave, or the eastward inertia-gravity wave.", "rossby");
    }

    explicit Matsuno(const CaseContext &context)
        : planet(turning_planet(context, "matsuno")), celerity(std::sqrt(planet.gravity * depth)),
          stretch(std::sqrt(2 * planet.rotation_rate * planet.radius / celerity)),
          kelvin_frequency(celerity * wavenumber / planet.radius)
    {
      // Viete's roots of omega^3 - p omega - q. The largest is the gravity wave's, and the middle
      // one the Rossby wave's.
      const double beta_c = 2 * planet.rotation_rate / planet.radius * celerity;
      const double p = square(kelvin_frequency) + 3 * beta_c, q = beta_c * kelvin_frequency;
      const double scale = 2 * std::sqrt(p / 3), angle = std::acos(3 * q / (p * scale));
      const bool is_rossby = context.parameters.choice("Case/Matsuno/Wave") == "rossby";
      frequency = scale * std::cos((is_rossby ? angle - 2 * pi : angle) / 3);
    }

    Flow flow(const Position &position, const double time) const override
    {
      const double y = stretch * position.latitude;
      const double envelope = amplitude * std::exp(-y * y / 2) / std::pow(pi, 0.25);
      const double s = celerity * stretch * envelope / (std::sqrt(2.) * planet.radius);

      // The parts with the Hermite functions of degree 2 and 0.
      const double second = s * (2 * y * y - 1) / (frequency - kelvin_frequency),
                   zeroth = s / (frequency + kelvin_frequency);
      const double phase = wavenumber * position.longitude - frequency * time;
      return {depth - celerity / planet.gravity * (second - zeroth) * std::sin(phase),
              -(second + zeroth) * std::sin(phase), std::sqrt(2.) * y * envelope * std::cos(phase)};
    }

    /// Ten periods.
    double usual_duration() const override { return 20 * pi / std::abs(frequency); }

  private:
    static constexpr double depth = 30;       ///< m
    static constexpr double amplitude = 1e-5; ///< m/s
    static constexpr double wavenumber = 5;

    Planet planet;
    double celerity;                    ///< sqrt(g H), in m/s
    double stretch;                     ///< the fourth root of Lamb's parameter
    double kelvin_frequency, frequency; ///< 1/s
  };
} // namespace rkdleg::internal
