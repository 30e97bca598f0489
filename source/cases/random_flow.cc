#include "cases/random_flow.h"
#include "base/memory_budget.h"
#include "cases/random_band.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *random_speed_name = "Case/Random/Speed";

    /// The grid's points to a wavelength of the last degree. Its wind is then right to 2e-7.
    constexpr unsigned int points_per_random_wave = 10;

    /// Less its mean, in m. With K the kinetic energy, the divergence stays 0 at first if
    /// div grad (g H + K) = div ((vorticity + f) u x k). The products have twice the wind's degree.
    Harmonics balanced_surface(const WindHarmonics &wind, const Planet &planet)
    {
      const unsigned int last = wind.curl.highest_degree;
      const auto root = [](const unsigned int l) { return std::sqrt(l * (l + 1.)); };
      Harmonics spin = wind.curl; // R times the absolute vorticity
      for (unsigned int l = 1; l <= last; ++l)
        for (unsigned int m = 0; m <= l; ++m)
          spin(l, m) *= -root(l);
      spin(1, 0) += 2 * planet.rotation_rate * planet.radius * std::sqrt(4 * pi / 3);

      const Rings rings = Rings::gaussian(4 * last + 2);
      const std::size_t n = rings.n_points();
      std::vector<double> force = wind.on(rings), energy = spin.on(rings);
      for (std::size_t p = 0; p < n; ++p)
      {
        const double u = force[p], v = force[n + p];
        force[p] = energy[p] * v;
        force[n + p] = -energy[p] * u;
        energy[p] = (u * u + v * v) / 2;
      }
      WindHarmonics of_force(2 * last);
      of_force.add(rings, std::move(force));
      Harmonics surface(2 * last);
      surface.add(rings, std::move(energy));
      for (unsigned int l = 1; l <= 2 * last; ++l)
        for (unsigned int m = 0; m <= l; ++m)
          surface(l, m) = (of_force.gradient(l, m) / root(l) - surface(l, m)) / planet.gravity;
      surface(0, 0) = 0;
      return surface;
    }
  } // namespace

  void RandomFlow::declare_parameters(Parameters &parameters)
  {
    RandomBand::declare_degrees(parameters, RandomBand::of_case, "10, 30");
    declare_added(parameters, random_speed_name, ParameterType::number({0, 1e6}),
                  "The root of the wind's mean square, in m/s.", "20");
    declare_added(parameters, mean_depth_name, ParameterType::number(Range::above(0)),
                  "In m. Over Topography/File it is the mean height of the surface.", "10000");
    RandomBand::declare_seed(parameters, RandomBand::of_case);
  }

  RandomFlow::RandomFlow(const CaseContext &context)
  {
    const Parameters &parameters = context.parameters;
    const RandomBand band(parameters, RandomBand::of_case);
    const double speed = parameters.number(random_speed_name);
    if (const auto doubt = band.doubt_mesh(parameters); doubt && speed > 0)
      context.report("warning: " + complaint_start(parameters, "Case/Name") + *doubt);

    WindHarmonics wind(band.last);
    wind.curl = band.draw(0);
    for (unsigned int l = band.first; l <= band.last; ++l)
    {
      const double factor = speed / std::sqrt(band.n_degrees() * wind.curl.mean_square(l));
      for (unsigned int m = 0; m <= l; ++m)
        wind.curl(l, m) *= factor;
    }
    Harmonics surface = balanced_surface(wind, context.planet);
    surface(0, 0) = parameters.number(mean_depth_name) * std::sqrt(4 * pi);

    // At low degrees, much of the surface has twice the wind's.
    const Rings rings = grid.emplace(points_per_random_wave * (band.last + 8)).rings();
    fields[0] = grid->with_margins(surface.on(rings).data(), 1);
    const std::vector<double> winds = wind.on(rings);
    for (std::size_t k = 0; k < 2; ++k)
      fields[1 + k] = grid->with_margins(&winds[k * rings.n_points()], -1);
    if (context.budget != nullptr)
      context.budget->kept += 5 * grid->bytes();
  }

  Flow RandomFlow::flow(const Position &position, double) const
  {
    const auto [surface, eastward, northward] = grid->at(fields, grid->place_of(position));
    return {surface, eastward, northward};
  }
} // namespace rkdleg::internal
