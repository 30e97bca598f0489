#include "diagnostics/energy.h"

#include "base/text.h"
#include "base/units.h"
#include "diagnostics/norm_sum.h"
#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Integrals over the sphere of the two values of integrand(depth, bottom).
    template <typename Integrand>
    std::array<double, 2> integrals_of(const Solution &solution, const Integrand &integrand)
    {
      const Basis &basis = solution.problem.space.storage;
      std::array<long double, 2> sums = {};
      for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
      {
        const auto at_nodes = [&](const Component component)
        {
          NodalValues values;
          basis.evaluate(solution.modes(cell, component), basis.values, basis.values,
                         values.data());
          return values;
        };
        const NodalValues mass = at_nodes(lambda_h), area = at_nodes(lambda),
                          ground = at_nodes(lambda_b);
        const double size =
            square(solution.problem.planet.radius * solution.mesh.address(cell).width());
        for (unsigned int q = 0, n = basis.n_nodes; q < n * n; ++q)
        {
          const std::array<double, 2> values = integrand(mass[q] / area[q], ground[q] / area[q]);
          for (unsigned int k = 0; k < 2; ++k)
            sums[k] += size * basis.weights[q % n] * basis.weights[q / n] * area[q] * values[k];
        }
      }
      const MPI_Comm communicator = solution.mesh.communicator();
      return {static_cast<double>(sum_over_ranks(sums[0], communicator)),
              static_cast<double>(sum_over_ranks(sums[1], communicator))};
    }

    /// That of the fluid at rest, in m.
    double level_of_rest(const Solution &solution)
    {
      // The volume under a level is convex in it, so Newton's method comes down to the answer from
      // the level at which all ground would count as wet. It ends when the shore stays.
      double level = std::numeric_limits<double>::infinity(), wet_area = 0;
      for (unsigned int pass = 0; pass < 100; ++pass)
      {
        const auto [volume, area] =
            integrals_of(solution,
                         [&](const double h, const double b) {
                           return b <= level ? std::array{h + b, 1.} : std::array{h, 0.};
                         });
        if (area == 0 || (pass > 0 && area >= wet_area))
          break;
        level = volume / area;
        wet_area = area;
      }
      return level;
    }
  } // namespace

  double available_potential_energy(const Solution &solution)
  {
    // In this form no term is negative, so nothing cancels.
    const double level = level_of_rest(solution);
    const auto column = [&](const double h, const double b) {
      return std::array{b < level ? square(h + b - level) / 2 : h * (h / 2 + b - level), 0.};
    };
    return solution.problem.planet.gravity * integrals_of(solution, column)[0];
  }

  EnergyWatch::EnergyWatch(const Problem &problem)
      : problem(problem), is_on(!problem.terms.any(&Term::drives_flow))
  {
  }

  std::optional<std::string> EnergyWatch::doubt(const Diagnostics &diagnostics, const double time)
  {
    // Rounding alone may raise waves of this share of the depth.
    const double noise = problem.is_single() ? 1e-5 : 1e-9,
                 depth = diagnostics.ranges[static_cast<unsigned int>(Field::depth)][1],
                 of_noise =
                     square(noise) * problem.planet.gravity * depth * diagnostics.invariants.mass,
                 energy = diagnostics.available_energy;
    if (energy < least)
      std::tie(least, time_of_least) = std::pair(energy, time);
    if (!is_on || energy <= 1.1 * least + of_noise)
      return std::nullopt;
    is_on = false;
    return "warning: the available energy has grown from " + rounded_text(least, 3) + " at " +
           duration_text(time_of_least) + " to " + rounded_text(energy, 3) + " at " +
           duration_text(time) + ", although nothing drives the flow, so the results are wrong. " +
           problem.cures.for_energy;
  }
} // namespace rkdleg::internal
