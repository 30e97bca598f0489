#include "config/settings.h"
#include "config/presets.h"
#include "state/tracer_bounds.h"

namespace rkdleg::internal
{
  namespace
  {
    std::unique_ptr<Resolver> resolved(Parameters &parameters, const Machine &machine,
                                       const Report &report)
    {
      std::unique_ptr<Resolver> resolver = resolver_with_preset(parameters, machine, report);
      resolver->discretise(report);
      resolver->record_choices();
      return resolver;
    }
  } // namespace

  Settings::Settings(Parameters &parameters, const int n_ranks, const double available_memory,
                     const Report &report)
      : Settings(resolved(parameters, {n_ranks, available_memory}, report))
  {
  }

  Settings::Settings(Parameters &parameters, const Settings &other)
      : Settings(std::make_unique<Resolver>(parameters, *other.resolver))
  {
  }

  Settings::Settings(std::unique_ptr<Resolver> given)
      : resolver(std::move(given)), problem(resolver->problem), pace(resolver->pace),
        short_pace(resolver->short_pace),
        has_longest_step(std::isfinite(resolver->options.longest_step)),
        cells_per_edge(resolver->options.cells_per_edge),
        // The case's usual duration must pass the same checks as one that was typed.
        end_time(resolver->parameters.duration(name_of::end_time))
  {
  }

  void Settings::bound_tracers(const MPI_Comm communicator,
                               const std::vector<bool> &have_had_sources)
  {
    Tracers &tracers = resolver->problem.tracers;
    for (std::size_t k = 0; k < std::min(tracers.all.size(), have_had_sources.size()); ++k)
      tracers.all[k].has_source |= have_had_sources[k];
    if (tracers.keeps_bounds)
      find_tracer_bounds(resolver->problem, cells_per_edge, communicator);
  }
} // namespace rkdleg::internal
