#include "config/steps.h"
#include "flux/courant_limits.h"
#include "time/dense_output.h"
#include "time/long_rk4.h"
#include "time/properties.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Both finite-volume schemes are stable up to this with RK4, for waves and for wind.
    constexpr double finite_volume_limit = 1.3;

    /// The limit of the Courant number, over the integrator's relative step.
    double relative_limit(const CourantLimits &table, const Problem &problem,
                          const Integrator &integrator)
    {
      if (problem.has_finite_volumes())
        return finite_volume_limit;
      const bool is_long = has_limits_of_long_rk4(integrator);
      const CourantLimits::BySpace &spaces = is_long ? table.rk4_long : table.rk4;
      const SpaceKind kind = problem.space.kind;
      const CourantLimits::ByDegree &limits = kind == SpaceKind::P       ? spaces.P
                                              : kind == SpaceKind::nodal ? spaces.nodal
                                                                         : spaces.Q;

      // The limits fall more slowly than 1 / (K + 1)^2, so that is safe beyond the table. The
      // nodal ones fall more slowly than 1 / (K (K + 1)).
      const unsigned int degree = problem.space.degree;
      const double limit = degree <= limits.size()    ? limits[degree - 1]
                           : kind == SpaceKind::nodal ? limits.back() * 30 / (degree * (degree + 1))
                                                      : limits.back() * 36 / square(degree + 1);
      return is_long ? limit / integrator.relative_step : limit;
    }

    /// The same for still water. Under a prescribed wind there are no waves, and it is the wind's.
    double wave_limit(const Problem &problem, const Integrator &integrator)
    {
      return relative_limit(limits_for_waves(*problem.flux, problem.all_vertex_states), problem,
                            integrator);
    }

    /// Up to this, no wave crosses more than the narrowest subcell in a forward Euler step.
    double positivity_limit(const unsigned int degree, const Integrator &integrator)
    {
      return ssp_coefficient(integrator) / (degree * (degree + 1));
    }

    /// The automatic Courant number and the greatest, over that limit.
    std::array<double, 2> shares_of_positivity(const Problem &problem)
    {
      return problem.has_low_waves ? std::array{1.75, 1.75} : std::array{1.25, 1.5};
    }

    double rounded_down(const double courant_number)
    {
      return std::floor(courant_number * 1e4) / 1e4;
    }

    /// The rule under which the stability limit holds for any wind and rotation.
    StepRule safe_step_rule(const Problem &problem, const Integrator &integrator)
    {
      StepRule rule;
      rule.is_papers = false;
      if (problem.flow_case->prescribes_wind())
      {
        rule.wave_weight = 0;
        return rule;
      }

      // Waves, wind and rotation each take their share of the step. The last keeps f dt below the
      // relative step, which matters only on coarse meshes and in shallow water.
      const double limit = wave_limit(problem, integrator);
      rule.wind_weight =
          std::max(limit / relative_limit(limits_for_wind(), problem, integrator), 1.);
      rule.rotation = limit * 2 * std::abs(problem.planet.rotation_rate);
      return rule;
    }

  } // namespace

  bool has_low_waves(const Problem &problem, const Survey &survey)
  {
    // A tenth of the depth whose waves are an eighth as fast as the fastest.
    return survey.wave_height() < survey.greatest_depth / 640 && !problem.flow_case->is_forced() &&
           !problem.terms.any(&Term::drives_flow) && !problem.may_add_water();
  }

  std::string automatic_integrator(const Problem &problem, const bool needs_ssp)
  {
    if (needs_ssp)
      return problem.is_single() || problem.has_low_waves ? "ssp_rk3_long" : "ssp_rk3";
    if (problem.has_finite_volumes())
      return problem.method == Method::fv_linear ? "ssp_rk2" : "rk4";

    // P and Q in double precision keep the numbers of the first release.
    if (!problem.is_single() && !problem.space.basis.is_collocated())
      return "rk4_fitted";
    const auto reach_of_a_stage = [&](const std::string &name)
    {
      const auto integrator = integrators().create(name, {});
      return wave_limit(problem, *integrator) * integrator->relative_step /
             static_cast<double>(integrator->stages.size());
    };
    return reach_of_a_stage("rk4_long") > reach_of_a_stage("rk4_fitted") ? "rk4_long"
                                                                         : "rk4_fitted";
  }

  double largest_limited_courant_number(const Problem &problem, const unsigned int degree,
                                        const Integrator &integrator)
  {
    return rounded_down(shares_of_positivity(problem)[1] * positivity_limit(degree, integrator));
  }

  Pace automatic_pace(const Problem &problem, const std::string &name, const bool has_papers_rule)
  {
    Pace pace;
    pace.integrator = integrators().create(name, {});
    const Integrator &integrator = *pace.integrator;
    pace.rule = has_papers_rule ? StepRule() : safe_step_rule(problem, integrator);

    // A little below the linear stability limit, and with the limiter near that of positivity.
    const double limit = wave_limit(problem, integrator) * integrator.relative_step,
                 stable = (has_papers_rule ? 0.7 : 0.95) * limit;
    pace.courant_number = pace.automatic_courant_number = rounded_down(
        problem.limiter ? std::min(stable, shares_of_positivity(problem)[0] *
                                               positivity_limit(problem.space.degree, integrator))
                        : stable);
    pace.wave_limit = stable / 0.95;
    pace.decay_limit = real_stability_limit(integrator);

    const double fastest_turn =
        pace.rule.rotation > 0 ? 2 * std::abs(problem.planet.rotation_rate) : 0;
    pace.longest_step = fastest_turn > 0 ? accurate_turn(integrator) / fastest_turn
                                         : std::numeric_limits<double>::infinity();

    const StepContext context = {problem.space, integrator, problem.allows_dry_land(),
                                 pace.courant_number, limit};
    for (const Term *const term : problem.terms_and_tracers())
      term->limit_step(pace.rule, context);
    return pace;
  }

  LocalSteps local_steps_for(const Problem &problem, const Pace &pace, const bool is_forced)
  {
    // The cells beyond an apron stand still, which is wrong from the second stage on. A stage
    // carries that one cell further, and in the nodal space about half as far.
    const auto n_stages = static_cast<unsigned int>(pace.integrator->stages.size());
    const unsigned int degree = DenseOutput(*pace.integrator).degree;
    if (n_stages <= 4 || problem.limiter)
      return {is_forced,
              std::max(problem.space.has_subcells() ? (n_stages + 1) / 2 : n_stages - 1, 1U), false,
              degree};

    // With more stages, it is enough that no wave crosses the apron, if a rim moves along.
    return {is_forced,
            static_cast<unsigned int>(std::clamp(std::ceil(pace.courant_number), 3., 9.)), true,
            degree};
  }
} // namespace rkdleg::internal
