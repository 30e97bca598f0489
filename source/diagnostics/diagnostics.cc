#include "diagnostics/diagnostics.h"

#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "diagnostics/energy.h"
#include "diagnostics/norm_sum.h"
#include "diagnostics/solution_snapshot.h"
#include "diagnostics/tracer_figures.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    class ErrorSums
    {
    public:
      /// `depth` is the exact one. The winds count only where both it and the sample are wet.
      void add(const Sample &sample, const double depth, const Flow &flow, const double area)
      {
        const std::array<double, 3> values = {depth, flow.eastward_wind, flow.northward_wind};
        const bool is_wet = depth != 0 && sample[Field::depth] != 0;
        for (unsigned int k = 0; k < (is_wet ? values.size() : 1); ++k)
        {
          error[k].add(sample[fields_with_errors[k]] - values[k], area);
          exact[k].add(values[k], area);
        }
        speed.add(std::sqrt(square(flow.eastward_wind) + square(flow.northward_wind)), area);
        one.add(1, area);
      }

      /// A wind that is zero is normalised by the speed or, if that is zero too, by 1 m/s.
      std::array<Norms, 3> normalised(const MPI_Comm communicator) const
      {
        const Norms wind = speed.total(communicator), unit = one.total(communicator);
        std::array<Norms, 3> result = {};
        for (unsigned int k = 0; k < result.size(); ++k)
        {
          Norms scale = exact[k].total(communicator);
          if (scale.linf <= 1e-14 * wind.linf)
            scale = wind.linf > 0 ? wind : unit;
          const Norms size = error[k].total(communicator);
          result[k] = {size.l1 / scale.l1, size.l2 / scale.l2, size.linf / scale.linf};
        }
        return result;
      }

    private:
      std::array<NormSum, 3> error, exact;
      NormSum speed, one;
    };

    bool is_sound(const Sample &sample)
    {
      return sample[Field::depth] >= 0 &&
             std::isfinite(sample[Field::depth] + sample.velocity.norm_square());
    }

    /// Over the solution's own bottom, so that its projection does not count as an error.
    double exact_depth(const Problem &problem, const Sample &sample, const Flow &flow)
    {
      const double depth = flow.surface - sample[Field::bottom];
      if (!problem.allows_dry_land())
        return depth;
      const double true_depth = flow.surface - problem.flow_case->bottom(sample.position);
      return std::min(depth, true_depth) > problem.dry_depth() ? depth : 0;
    }

    [[noreturn]] void fail_at(const SolutionSnapshot &snapshot, const Sample &sample)
    {
      const double depth = sample[Field::depth], speed = sample.velocity.norm();
      throw RunError("The run blew up at time " + duration_text(snapshot.time()) + ", near " +
                     place_text(sample.position.longitude, sample.position.latitude) + ": " +
                     (std::isfinite(depth + speed)
                          ? "the depth is " + rounded_text(depth) + " m and the wind " +
                                rounded_text(speed) + " m/s"
                          : "the state is not finite") +
                     ". " + snapshot.problem.cures.for_blow_up);
    }

    /// Calls visit(sample, area) at this rank's quadrature points, and fails on all ranks if one is
    /// not sound, or a tracer is not finite.
    template <typename Visit>
    void for_each_node(const SolutionSnapshot &snapshot, const Visit &visit)
    {
      const std::vector<double> &nodes = snapshot.nodes(), &weights = snapshot.weights();
      const auto visit_all = [&]
      {
        for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
        {
          const Sample *sample = snapshot.sample(cell, nodes, nodes).data();
          for (const double weight_y : weights)
            for (const double weight_x : weights)
            {
              if (!is_sound(*sample))
                fail_at(snapshot, *sample);
              visit(*sample, weight_x * weight_y * sample->area);
              ++sample;
            }
        }
      };
      on_every_rank(snapshot.communicator(), visit_all);
      require_finite_tracers(snapshot);
    }
  } // namespace

  Diagnostics diagnose(const SolutionSnapshot &snapshot)
  {
    const Problem &problem = snapshot.problem;
    const Case &flow_case = *problem.flow_case;
    const double infinity = std::numeric_limits<double>::infinity();
    Diagnostics result;
    result.ranges.fill({infinity, -infinity});
    long double mass = 0, energy = 0, enstrophy = 0, kinetic = 0, spin = 0;
    ErrorSums errors;

    const Planet &planet = problem.planet;
    const Vector3 axis = flow_case.rotation_axis();
    for_each_node(snapshot,
                  [&](const Sample &s, const double area)
                  {
                    const double volume = area * s[Field::depth];
                    mass += volume;
                    energy += volume *
                              (s.velocity.norm_square() +
                               planet.gravity * (s[Field::surface] + s[Field::bottom])) /
                              2;
                    enstrophy += volume * square(s[Field::potential_vorticity]) / 2;
                    kinetic += volume * s.velocity.norm_square() / 2;
                    const Vector3 arm =
                        planet.radius * dealii::cross_product_3d(axis, s.position.unit);
                    spin += volume * (arm * (s.velocity + planet.rotation_rate * arm));
                    for (unsigned int f = 0; f < n_fields; ++f)
                      result.ranges[f] = {std::min(result.ranges[f][0], s.fields[f]),
                                          std::max(result.ranges[f][1], s.fields[f])};
                    if (!flow_case.is_exact())
                      return;
                    const Flow flow = flow_case.flow(s.position, snapshot.time());
                    errors.add(s, exact_depth(problem, s, flow), flow, area);
                  });

    // The peak may lie between the nodes of a cell that has since been coarsened.
    for (const Field field : problem.remembered)
      for (const Maxima &cell : snapshot.solution.memories.at(field))
      {
        double &peak = result.ranges[static_cast<unsigned int>(field)][1];
        if (field != Field::arrival_time)
          peak = std::max(peak, cell.greatest(problem.space.storage));
      }

    const MPI_Comm communicator = snapshot.communicator();
    result.invariants = {static_cast<double>(sum_over_ranks(mass, communicator)),
                         static_cast<double>(sum_over_ranks(energy, communicator)),
                         static_cast<double>(sum_over_ranks(enstrophy, communicator))};
    if (problem.allows_dry_land()) // the samples leave out water that is thinner than the dry depth
      result.invariants.mass = snapshot.solution.mass();
    result.kinetic_energy = static_cast<double>(sum_over_ranks(kinetic, communicator));
    result.available_energy = result.kinetic_energy + available_potential_energy(snapshot.solution);
    result.angular_momentum = static_cast<double>(sum_over_ranks(spin, communicator));
    for (auto &range : result.ranges)
      range = {-max_over_ranks(-range[0], communicator), max_over_ranks(range[1], communicator)};
    if (flow_case.is_exact())
      result.errors = errors.normalised(communicator);
    result.tracers = diagnose_tracers(snapshot);
    return result;
  }

  void require_sound(const SolutionSnapshot &snapshot)
  {
    for_each_node(snapshot, [](const Sample &, double) {});
  }

  void report_blow_up(const SolutionSnapshot &snapshot)
  {
    Sample worst = {};
    double fastest = -1;
    for_each_node(snapshot,
                  [&](const Sample &s, double)
                  {
                    const double speed =
                        s.velocity.norm() + std::sqrt(snapshot.planet().gravity * s[Field::depth]);
                    if (speed > fastest)
                    {
                      fastest = speed;
                      worst = s;
                    }
                  });
    const bool is_here = fastest == max_over_ranks(fastest, snapshot.communicator());
    on_every_rank(snapshot.communicator(),
                  [&]
                  {
                    if (is_here)
                      fail_at(snapshot, worst);
                  });
    throw std::logic_error("No rank holds the fastest wave.");
  }
} // namespace rkdleg::internal
