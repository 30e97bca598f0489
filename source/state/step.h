// What passes between a scheme and whoever chooses its steps. doc/method/time_steps.md has the
// reasons.
#pragma once

#include <rkdleg/time/integrator.h>

#include <cmath>
#include <limits>

namespace rkdleg::internal
{
  /// The sources are watched by *quantity*: the depth, the wind, and then each tracer.
  constexpr unsigned int depth_quantity = 0, wind_quantity = 1, first_tracer_quantity = 2;

  constexpr unsigned int quantity_of_unknown(const unsigned int unknown)
  {
    return unknown < 2 ? unknown : unknown - 1;
  }

  /// A formula's slope by a variable is found over this share of the variable's size.
  constexpr double probing_share = 1e-3;

  struct Step
  {
    const Integrator &integrator;
    double time, length; ///< s

    /// The friction's rate times the step, from which on it is mostly implicit.
    double stiff_decay = std::numeric_limits<double>::infinity();

    /// As StepFindings::sizes, for the run so far. It may be empty.
    std::vector<double> sizes = {};

    /// The size of the wind below which the lag of a cell's own does not matter, in m/s.
    double least_wind = 0;

    /// Whether StepFindings::formula_rate is wanted. It takes several evaluations of each formula.
    bool finds_formula_rate = false;

    double size_of(const unsigned int quantity) const
    {
      return sizes.empty() ? 0 : sizes[quantity];
    }

    // These give a local error over its tolerance.

    /// Sources may change a depth by a fifth in a step, since they mix their water with its wind
    /// and tracers. The thinnest water does not count. It takes a cell's strongest source of Lambda
    /// h, and its least Lambda h.
    template <typename Number>
    Number error_of_depth(const Number &tendency, const Number &depth, const double dry_depth) const
    {
      return cube(length * std::abs(tendency) /
                  (0.2 * (depth + (0.05 * size_of(depth_quantity) + dry_depth))));
    }

    /// A quantity on which a formula depends sharply may change by 3% of its size, which counts as
    /// `least_size` more than it is.
    double error_of_sharp(const unsigned int quantity, const double tendency,
                          const double least_size) const
    {
      return cube(length * std::abs(tendency) / (0.03 * (size_of(quantity) + least_size)));
    }

    /// A cell's momentum may lag by 1%. These are the squares of both, and of the mass that carries
    /// that momentum.
    template <typename Number>
    Number error_of_lag(const Number &lag, const Number &momentum, const Number &mass) const
    {
      return 100. * std::sqrt(lag / (momentum + least_wind * least_wind * mass + 1e-30));
    }

  private:
    template <typename Number>
    static Number cube(const Number &x)
    {
      return x * x * x;
    }
  };

  /// What the sources have done in a step, on one rank. Its vectors go by quantity.
  struct StepFindings
  {
    explicit StepFindings(const unsigned int n_tracers = 0)
        : sizes(first_tracer_quantity + n_tracers), changes(sizes), errors(sizes),
          changes_by_area(sizes), errors_by_area(sizes), added(sizes), cut(sizes)
    {
    }

    // These are the greatest in the last stage.

    /// At which the formulas make anything decay or swing, in 1/s.
    double formula_rate = 0;

    /// Likewise for the friction. With dry land, that of the linear drag alone.
    double friction_rate = 0;

    /// Of the cells' means. That of the depth has the factor Lambda.
    std::vector<double> sizes;

    /// The greatest of Step's local errors, in any stage.
    double local_error = 0;

    // The others are sums over the cells.

    /// The size of the change that the sources have made to a cell's mean, and of its estimated
    /// error. A source that is constant does not count.
    std::vector<double> changes, errors;

    /// The same, times each cell's share of the charts' area.
    std::vector<double> changes_by_area, errors_by_area;

    /// The squares of the momentum, and of how far implicit friction lets it lag, in m^4/s^2.
    double momentum = 0, lag = 0;

    /// What the sources have added, as Solution::mass() counts it, and the part of that which the
    /// tracers' limiter has put back.
    std::vector<double> added, cut;
  };
} // namespace rkdleg::internal
