#include "diagnostics/tracer_figures.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "diagnostics/norm_sum.h"
#include "diagnostics/solution_snapshot.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    [[noreturn]] void fail_for_tracer(const SolutionSnapshot &snapshot, const unsigned int cell,
                                      const Tracer &tracer)
    {
      const Problem &problem = snapshot.problem;
      const Position centre = snapshot.address(cell).position(0.5, 0.5);
      throw RunError("The run blew up at time " + duration_text(snapshot.time()) + ", near " +
                     place_text(centre.longitude, centre.latitude) + ": the tracer " + tracer.name +
                     " is not finite. " +
                     (tracer.has_source ? "Its source may let it grow without bound. " : "") +
                     problem.cures.for_tracer);
    }

    struct TracerSums
    {
      /// An exact value that is 0 everywhere gives way to 1, so the errors are then absolute.
      Norms normalised_errors(const Norms &unit, const MPI_Comm communicator) const
      {
        const Norms size = error.total(communicator), own = exact.total(communicator),
                    scale = own.l2 > 0 ? own : unit;
        return scale.l2 > 0 ? Norms{size.l1 / scale.l1, size.l2 / scale.l2, size.linf / scale.linf}
                            : Norms{0, 0, 0};
      }

      bool is_exact = false;
      double absolute_mass = 0, low = HUGE_VAL, high = -HUGE_VAL;
      NormSum error, exact;
    };

    /// Adds a cell's wet nodes to the tracers' sums, and to the norms of 1.
    void add_wet_nodes(const SolutionSnapshot &snapshot, const unsigned int cell,
                       const std::vector<std::string> &names, std::vector<TracerSums> &sums,
                       NormSum &one)
    {
      const std::vector<double> &nodes = snapshot.nodes(), &weights = snapshot.weights();
      const std::vector<Sample> &samples = snapshot.sample(cell, nodes, nodes);
      const std::vector<double> values = snapshot.sample_tracers(names, cell, nodes, nodes);
      for (std::size_t q = 0; q < samples.size(); ++q)
      {
        const Sample &sample = samples[q];
        if (sample[Field::depth] == 0)
          continue;
        const double area = weights[q % nodes.size()] * weights[q / nodes.size()] * sample.area;
        one.add(1, area);
        for (unsigned int k = 0; k < sums.size(); ++k)
        {
          TracerSums &sum = sums[k];
          const double value = values[k * samples.size() + q];
          sum.absolute_mass += area * sample[Field::depth] * std::abs(value);
          sum.low = std::min(sum.low, value);
          sum.high = std::max(sum.high, value);
          if (!sum.is_exact)
            continue;
          const double exact = snapshot.problem.tracers.value(k, sample.position, snapshot.time());
          sum.error.add(value - exact, area);
          sum.exact.add(exact, area);
        }
      }
    }
  } // namespace

  void require_finite_tracers(const SolutionSnapshot &snapshot)
  {
    const Tracers &tracers = snapshot.problem.tracers;
    if (tracers.size() == 0)
      return;

    // The samples would hide what lies on dry land.
    const auto check_modes = [&]
    {
      for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
        for (unsigned int k = 0; k < tracers.size(); ++k)
          if (const double *const modes = snapshot.solution.modes(cell, first_tracer + k);
              !std::all_of(modes, modes + snapshot.problem.space.storage.n_modes,
                           [](const double mode) { return std::isfinite(mode); }))
            fail_for_tracer(snapshot, cell, tracers.all[k]);
    };
    on_every_rank(snapshot.communicator(), check_modes);
  }

  std::vector<TracerFigures> diagnose_tracers(const SolutionSnapshot &snapshot)
  {
    const std::vector<std::string> names = snapshot.tracer_names();
    if (names.empty())
      return {};

    const MPI_Comm communicator = snapshot.communicator();
    std::vector<TracerSums> sums(names.size());
    NormSum one;
    on_every_rank(communicator,
                  [&]
                  {
                    for (unsigned int k = 0; k < sums.size(); ++k)
                      sums[k].is_exact = snapshot.problem.tracers.is_exact(k, snapshot.time());
                    for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
                      add_wet_nodes(snapshot, cell, names, sums, one);
                  });

    const Norms unit = one.total(communicator);
    std::vector<TracerFigures> figures(names.size());
    for (unsigned int k = 0; k < figures.size(); ++k)
    {
      const TracerSums &sum = sums[k];
      figures[k] = {names[k], snapshot.solution.mass(first_tracer + k),
                    static_cast<double>(sum_over_ranks(sum.absolute_mass, communicator))};
      figures[k].has_source = snapshot.problem.tracers.all[k].has_source;
      if (unit.linf > 0)
        figures[k].range = {-max_over_ranks(-sum.low, communicator),
                            max_over_ranks(sum.high, communicator)};
      if (sum.is_exact)
        figures[k].errors = sum.normalised_errors(unit, communicator);
    }
    return figures;
  }
} // namespace rkdleg::internal
