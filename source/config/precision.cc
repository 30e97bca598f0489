#include "config/precision.h"
#include "base/text.h"
#include "config/options.h"
#include "mesh/cubed_sphere.h"
#include "space/cell_points.h"
#include "state/noise.h"

namespace rkdleg::internal
{
  namespace
  {
    /// The weakest flow that gets no warning, as a fraction of the greatest depth. Over some
    /// thousand steps, rounding adds up to a millionth of that depth, which is a thousandth of such
    /// a flow.
    constexpr double least_variation = 1e-3;

    /// The height of the gravity wave that has this wind, in m.
    double wave_height(const double wind, const double depth, const Planet &planet)
    {
      return wind * std::sqrt(depth / planet.gravity);
    }

    /// The values of one quantity at points all over the sphere.
    struct Spread
    {
      void add(const double value)
      {
        count += 1;
        sum += value;
        sum_of_squares += value * value;
        largest = std::max(largest, std::abs(value));
      }

      double root_mean_square() const { return std::sqrt(sum_of_squares / count); }

      double deviation() const
      {
        return std::sqrt(std::max(0., sum_of_squares / count - square(sum / count)));
      }

      double count = 0, sum = 0, sum_of_squares = 0, largest = 0;
    };

    /// Whether floats hold values of this size, and their products, and show this variation in
    /// them.
    bool fits_a_float(const double variation, const double size)
    {
      return size > 1e-9 && size < 1e9 && variation >= 2 * least_variation * size;
    }
  } // namespace

  bool needs_datum(const Problem &problem)
  {
    return problem.is_single() && problem.form == Form::balanced &&
           !problem.flow_case->prescribes_wind();
  }

  bool suits_single_precision(const Problem &problem, const Survey &survey)
  try
  {
    // A source may add less in a step than is rounded away, or bring the flow to rest. Beside dry
    // land, lakes at rest on several levels would pass for a strong flow. Bounds would hold to
    // 1e-6.
    if (problem.has_sources() || survey.thin_share > 0 || problem.tracers.keeps_bounds)
      return false;

    Spread surface, depth, wave;
    std::vector<Spread> tracers(problem.tracers.size());
    each_node_position(32, {0.5},
                       [&](const Position &position)
                       {
                         const Flow flow = problem.flow_case->flow(position, 0);
                         const double h =
                             std::max(flow.surface - problem.bottom_for(64, position), 0.);
                         surface.add(flow.surface);
                         depth.add(h);
                         wave.add(wave_height(std::hypot(flow.eastward_wind, flow.northward_wind),
                                              h, problem.planet));
                         for (unsigned int k = 0; k < tracers.size(); ++k)
                           tracers[k].add(problem.tracers.value(k, position, 0));
                       });
    for (const Spread &tracer : tracers)
      if (!fits_a_float(tracer.deviation(), tracer.largest))
        return false;

    // Means count and not extremes, since a narrow hump spreads into low waves. Under a prescribed
    // wind only what it carries matters.
    const double size = std::max(depth.largest, surface.largest);
    if (problem.flow_case->prescribes_wind())
      return fits_a_float(tracers.empty() ? depth.deviation() : size, size);
    return fits_a_float(std::max(surface.deviation(), wave.root_mean_square()), size);
  }
  catch (const std::exception &)
  {
    return false; // the case fails at a point that the run may never meet
  }

  std::optional<std::string> doubt_precision(const Solution &solution)
  {
    const Problem &problem = solution.problem;
    if (problem.flow_case->prescribes_wind())
      return std::nullopt;

    const Basis &basis = problem.space.storage;
    const double none = std::numeric_limits<double>::lowest();
    std::vector<double> greatest = {0, 0, none, none};
    double &depth = greatest[0], &wave = greatest[1], &top = greatest[2], &minus_low = greatest[3];
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
    {
      std::array<NodalValues, lambda + 1> U;
      for (unsigned int c = 0; c < U.size(); ++c)
        basis.evaluate(solution.modes(cell, c), basis.values, basis.values, U[c].data());
      const NodalValues bottom = solution.bottom_at_nodes(cell, basis);
      for (unsigned int q = 0; q < square(basis.n_nodes); ++q)
      {
        // Dry land counts towards the lowest surface, since water could run down to it.
        const double h = U[lambda_h][q] / U[lambda][q];
        minus_low = std::max(minus_low, -h - bottom[q]);
        if (h > problem.dry_depth())
        {
          const double wind = std::hypot(U[lambda_hu][q], U[lambda_hv][q]) / U[lambda_h][q];
          depth = std::max(depth, h);
          wave = std::max(wave, wave_height(wind, h, problem.planet));
          top = std::max(top, h + bottom[q]);
        }
      }
    }
    dealii::Utilities::MPI::max(std::vector(greatest), solution.mesh.communicator(), greatest);

    if (depth == 0)
      return std::nullopt;
    const bool rounds_the_surface =
        problem.terms.any(&Term::takes_whole_surface) || problem.has_sources();
    const double error = error_of_single_precision(problem),
                 variation = std::max(wave, top + minus_low),
                 size = std::max(depth, rounds_the_surface ? std::abs(top) : 0);
    if (variation >= least_variation * size * error / 1e-6)
      return std::nullopt;
    return "warning: " +
           (variation > 1e-6 * size ? "the flow varies by only " + rounded_text(variation, 2) + " m"
                                    : "the fluid is all but at rest") +
           (size > depth ? " at a height of " : " in a depth of ") + rounded_text(size, 4) +
           " m, and single precision adds errors of about " + rounded_text(error * size, 1) +
           " m. Set " + name_of::precision + " to double.";
  }

  std::optional<std::string> doubt_change(const Solution &solution,
                                          const std::vector<double> &numbers)
  {
    const Problem &problem = solution.problem;
    if (!problem.is_single())
      return std::nullopt;
    const unsigned int n = problem.space.storage.n_modes;
    std::vector<double> greatest = {0, 0, 0};
    double &mass = greatest[0], &of_mass = greatest[1], &of_momentum = greatest[2];
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
    {
      const double *const old = solution.modes(cell),
                          *const fresh = &numbers[cell * problem.numbers_per_cell()];
      mass = std::max(mass, old[0]);
      for (unsigned int m = 0; m < n_flow_components * n; ++m)
      {
        double &change = m < n ? of_mass : of_momentum;
        change = std::max(change, std::abs(fresh[m] - old[m]));
      }
    }
    dealii::Utilities::MPI::max(greatest, solution.mesh.communicator(), greatest);

    // Less than the first bound is the rounding of the caller's own arithmetic.
    const double change =
        std::max(of_mass, wave_height(of_momentum / mass, mass, problem.planet)) / mass;
    if (!(change > 1e-13 && change < 20 * error_of_single_precision(problem)))
      return std::nullopt;
    return std::string("warning: a change of the fields is hardly above the errors of single "
                       "precision, which will swamp it. Set ") +
           name_of::precision + " to double.";
  }

  std::optional<std::string> doubt_budget(const Problem &problem, const std::size_t k,
                                          const double added, const double drift)
  {
    if (!problem.is_single() || added == 0 ||
        std::abs(drift) < std::max(1e-6, 0.01 * std::abs(added)))
      return std::nullopt;
    return "warning: the sources have changed the mass" +
           (k > 0 ? " of " + problem.tracers.all[k - 1].name : "") + " by " +
           rounded_text(added, 2) + " of itself, and rounding by " + rounded_text(drift, 2) +
           ". They are too weak for single precision. Set " + name_of::precision + " to double.";
  }
} // namespace rkdleg::internal
