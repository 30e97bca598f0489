#include "config/precision_choice.h"
#include "base/text.h"
#include "input/parameter_use.h"
#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *precision_name = "Discretization/Precision";

    /// Of the greatest depth. Rounding adds up to about a millionth of it over some thousand steps,
    /// which is then a thousandth of the flow.
    constexpr double least_variation = 1e-3;
  } // namespace

  void declare_precision(Parameters &parameters)
  {
    declare_added(parameters, precision_name, ParameterType::choice({"double", "single"}),
                  "Of the time loop. single is nearly twice as fast, and adds errors of about a "
                  "millionth of the depth.",
                  "double");
  }

  void read_precision(const Parameters &parameters, Problem &problem)
  {
    if (!is_stated(parameters, precision_name) || parameters.choice(precision_name) != "single")
      return;
    if (problem.method != Method::dg)
      parameters.reject(precision_name, "but the method " +
                                            method_names[static_cast<int>(problem.method)] +
                                            " has double precision only. Write double, or set "
                                            "Discretization/Method to dg.");
    problem.single_flux = in_single_precision(
        *problem.flux, {problem.planet.gravity, parameters.number("Discretization/Shear damping")});
  }

  std::optional<std::string> doubt_precision(const Solution &solution)
  {
    const Problem &problem = solution.problem;
    if (problem.flow_case->prescribes_wind())
      return std::nullopt;

    // A wind counts as the height of the gravity wave that has it.
    const Basis &basis = problem.basis;
    const double none = std::numeric_limits<double>::lowest();
    std::vector<double> greatest = {0, 0, none, none};
    double &depth = greatest[0], &wave = greatest[1], &top = greatest[2], &minus_low = greatest[3];
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
    {
      std::array<NodalValues, lambda + 1> U;
      for (unsigned int c = 0; c < U.size(); ++c)
        basis.evaluate(solution.modes(cell, c), basis.values, basis.values, U[c].data());
      const NodalValues bottom = solution.bottom_at_nodes(cell);
      for (unsigned int q = 0; q < square(basis.n_nodes); ++q)
      {
        // Dry land counts where water could run down to it.
        const double h = U[lambda_h][q] / U[lambda][q];
        minus_low = std::max(minus_low, -h - bottom[q]);
        if (h > problem.dry_depth)
        {
          const double wind = std::hypot(U[lambda_hu][q], U[lambda_hv][q]) / U[lambda_h][q];
          depth = std::max(depth, h);
          wave = std::max(wave, wind * std::sqrt(h / problem.planet.gravity));
          top = std::max(top, h + bottom[q]);
        }
      }
    }
    dealii::Utilities::MPI::max(std::vector(greatest), solution.mesh.communicator(), greatest);

    // The sources and the diffusion take the surface itself, and not its height over the datum.
    const bool takes_heights = problem.has_sources() || problem.viscosity.surface > 0;
    const double variation = std::max(wave, top + minus_low),
                 size = std::max(depth, takes_heights ? std::abs(top) : 0);
    if (variation >= least_variation * size)
      return std::nullopt;
    return "warning: " +
           (variation > 1e-6 * size ? "the flow varies by only " + rounded_text(variation, 2) + " m"
                                    : "the fluid is all but at rest") +
           (size > depth ? " at a height of " : " in a depth of ") + rounded_text(size, 4) +
           " m, and single precision adds errors of about " + rounded_text(1e-6 * size, 1) +
           " m. Set " + precision_name + " to double.";
  }

  std::optional<std::string> doubt_budget(const Problem &problem, const double added,
                                          const double drift)
  {
    if (!problem.is_single() || added == 0 ||
        std::abs(drift) < std::max(1e-6, 0.01 * std::abs(added)))
      return std::nullopt;
    return "warning: the sources have changed the mass by " + rounded_text(added, 2) +
           " of itself, and rounding by " + rounded_text(drift, 2) +
           ". They are too weak for single precision. Set " + precision_name + " to double.";
  }
} // namespace rkdleg::internal
