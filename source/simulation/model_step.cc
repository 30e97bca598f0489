// How ModelCore takes a step, and what it does when one fails.
#include "base/collective.h"
#include "base/stopwatch.h"
#include "config/step_size.h"
#include "simulation/live_snapshot.h"

#include <deal.II/base/mpi.h>

namespace rkdleg::internal
{
  namespace
  {
    /// A run whose steps shrink by more than this is blowing up, and might take for ever about it.
    constexpr double largest_slowdown = 1e4;

    /// With the limiter, a step is halved if it takes more from a cell than the cell held, or if it
    /// is this many times too long for the speeds at its end. Thin water on a slope does both.
    constexpr double largest_excess = 2;
    constexpr unsigned int most_halvings = 20;
  } // namespace

  std::exception_ptr ModelCore::try_step(const double longest, const double until)
  {
    const Integrator &integrator = *settings->integrator;
    const double before = state.time;
    state.time = end_of_step(before, longest, until);
    modes_are_current = false;
    live->drop_supplied();
    std::exception_ptr own_failure;
    try
    {
      scheme->advance(integrator, before, state.time - before);
    }
    catch (const std::exception &)
    {
      own_failure = std::current_exception();
    }
    state.evaluations += integrator.stages.size();
    state.cell_evaluations += integrator.stages.size() * cubed_sphere->n_global_cells();

    // The reduction that sets the next step also tells all ranks of a failure.
    courant_rate = dealii::Utilities::MPI::max(own_failure ? std::numeric_limits<double>::infinity()
                                                           : scheme->courant_rate(),
                                               communicator);
    return own_failure;
  }

  void ModelCore::step(const double until)
  {
    adapt_if_due();
    const Charge charge{state.seconds.stepping};
    const auto can_go_on = [&]
    {
      return courant_rate < largest_slowdown * first_courant_rate &&
             state.time + stable_step() > state.time;
    };
    const auto is_anywhere = [&](const std::exception_ptr &thrown)
    { return dealii::Utilities::MPI::logical_or(thrown != nullptr, communicator); };

    std::exception_ptr own_failure;
    if (can_go_on())
    {
      const double before = state.time;
      own_failure = try_step(stable_step(), until);
      for (unsigned int k = 0; settings->problem.has_limiter && k < most_halvings; ++k)
      {
        const double taken = state.time - before;
        if (taken <= largest_excess * stable_step() || is_anywhere(own_failure))
          break;
        scheme->take_back_step();
        state.time = before;
        own_failure = try_step(taken / 2, until);
      }
      ++state.steps;
      if (settings->problem.may_add_mass())
      {
        std::vector<double> added = scheme->added_in_step();
        added.resize(1 + settings->problem.tracers.size());
        dealii::Utilities::MPI::sum(std::vector(added), communicator, added);
        state.added.resize(added.size());
        std::transform(added.begin(), added.end(), state.added.begin(), state.added.begin(),
                       std::plus<>());
      }
      if (can_go_on())
        return;
    }

    try
    {
      on_every_rank(communicator,
                    [&]
                    {
                      if (own_failure)
                        std::rethrow_exception(own_failure);
                    });
      report_blow_up(*live);
    }
    catch (const std::exception &)
    {
      failure = std::current_exception();
      throw;
    }
  }
} // namespace rkdleg::internal
