#include "diagnostics/diagnostics.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    /// The sums are in long double, so that their rounding stays below the drift of the mass.
    long double sum_over_ranks(long double value, const MPI_Comm communicator)
    {
      MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_LONG_DOUBLE, MPI_SUM, communicator);
      return value;
    }

    double max_over_ranks(double value, const MPI_Comm communicator)
    {
      MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, communicator);
      return value;
    }

    class NormSum
    {
    public:
      void add(const double value, const double area)
      {
        absolute += area * std::abs(value);
        squared += area * value * value;
        largest = std::max(largest, std::abs(value));
      }

      Norms total(const MPI_Comm communicator) const
      {
        return {static_cast<double>(sum_over_ranks(absolute, communicator)),
                std::sqrt(static_cast<double>(sum_over_ranks(squared, communicator))),
                max_over_ranks(largest, communicator)};
      }

    private:
      double absolute = 0, squared = 0, largest = 0;
    };

    class ErrorSums
    {
    public:
      void add(const Sample &sample, const Flow &flow, const double area)
      {
        const std::array<double, 3> values = {flow.surface - sample[Field::bottom],
                                              flow.eastward_wind, flow.northward_wind};
        for (unsigned int k = 0; k < values.size(); ++k)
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
      return sample[Field::depth] > 0 &&
             std::isfinite(sample[Field::depth] + sample.velocity.norm_square());
    }

    [[noreturn]] void fail_at(const Snapshot &snapshot, const Sample &sample)
    {
      const double depth = sample[Field::depth], speed = sample.velocity.norm();
      throw RunError(
          "The run blew up at time " + duration_text(snapshot.time()) + ", near " +
          place_text(sample.position.longitude, sample.position.latitude) + ": " +
          (std::isfinite(depth + speed) ? "the depth is " + rounded_text(depth) +
                                              " m and the wind " + rounded_text(speed) + " m/s"
                                        : "the state is not finite") +
          ". Lower Time/Courant number; or, if the flow is steep or nearly dry, use more "
          "cells or smoother data.");
    }

    /// Calls visit(sample, area) at this rank's quadrature points, and fails on all ranks if one is
    /// not sound.
    template <typename Visit>
    void for_each_node(const Snapshot &snapshot, const Visit &visit)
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
    }
  } // namespace

  Diagnostics diagnose(const Snapshot &snapshot, const Case &flow_case)
  {
    const double infinity = std::numeric_limits<double>::infinity();
    Diagnostics result;
    result.ranges.fill({infinity, -infinity});
    long double mass = 0, energy = 0, enstrophy = 0;
    ErrorSums errors;

    const double gravity = snapshot.planet().gravity;
    for_each_node(snapshot,
                  [&](const Sample &s, const double area)
                  {
                    const double volume = area * s[Field::depth];
                    mass += volume;
                    energy += volume *
                              (s.velocity.norm_square() +
                               gravity * (s[Field::surface] + s[Field::bottom])) /
                              2;
                    enstrophy += volume * square(s[Field::potential_vorticity]) / 2;
                    for (unsigned int f = 0; f < n_fields; ++f)
                      result.ranges[f] = {std::min(result.ranges[f][0], s.fields[f]),
                                          std::max(result.ranges[f][1], s.fields[f])};
                    if (flow_case.is_exact())
                      errors.add(s, flow_case.flow(s.position, snapshot.time()), area);
                  });

    const MPI_Comm communicator = snapshot.communicator();
    result.invariants = {static_cast<double>(sum_over_ranks(mass, communicator)),
                         static_cast<double>(sum_over_ranks(energy, communicator)),
                         static_cast<double>(sum_over_ranks(enstrophy, communicator))};
    for (auto &range : result.ranges)
      range = {-max_over_ranks(-range[0], communicator), max_over_ranks(range[1], communicator)};
    if (flow_case.is_exact())
      result.errors = errors.normalised(communicator);
    return result;
  }

  void require_sound(const Snapshot &snapshot)
  {
    for_each_node(snapshot, [](const Sample &, double) {});
  }

  void report_blow_up(const Snapshot &snapshot)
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
