#include "loop/sweep.h"
#include "base/stopwatch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Sweep::Sweep(const Solution &solution)
      : schedule(solution.mesh),
        layout(std::make_unique<TraceLayout>(solution.mesh, schedule,
                                             solution.problem.working_basis().n_nodes)),
        cells(solution, schedule, *layout), split_sides(solution, schedule, *layout),
        hanging_faces(solution.mesh, solution.problem, schedule, *layout),
        traces(layout->partitioner), faces(solution.mesh, solution.problem, schedule, *layout),
        vertices(solution.mesh, solution.problem, schedule, *layout),
        rate(std::size_t{solution.problem.n_unknown_components()} *
             solution.problem.working_basis().n_modes),
        trace_lead(std::size_t{Schedule::lead} * n_sides * layout->n_points * numbers_per_point)
  {
    if (solution.problem.tracers.size() > 0 || solution.problem.viscosity.acts())
      links.emplace(solution.mesh, solution.problem, schedule, *layout);
    layout.reset();
  }

  SideValues &Sweep::add_side_values(const unsigned int n_points, const unsigned int n_fields)
  {
    return side_values.emplace_back(*links, n_points, n_fields, side_values.size() + 1);
  }

  template <typename Work>
  RKDLEG_INLINE void Sweep::perform(double Profile::*account, const Work &work)
  try
  {
    if (profile == nullptr)
      return work();
    const Charge charge{profile->*account};
    work();
  }
  catch (const std::exception &)
  {
    if (!failure)
      failure = std::current_exception();
  }

  void Sweep::throw_any_failure()
  {
    if (failure)
      std::rethrow_exception(std::exchange(failure, nullptr));
  }

  Sweep::Group Sweep::group_from(const Passes::const_iterator first, const Passes &passes)
  {
    Assert(first != passes.end(), dealii::ExcInternalError());
    return {first, std::find_if(first + 1, passes.end(), std::mem_fn(&Pass::needs_neighbours))};
  }

  void Sweep::run(const StageContext &stage, const Passes &passes)
  {
    Assert(!passes.front()->needs_neighbours(),
           dealii::ExcMessage("The first pass runs before the other ranks have been heard."));
    const Group fused = group_from(passes.begin(), passes);
    const auto on_faces = [&](const unsigned int begin, const unsigned int end)
    { perform(&Profile::faces, [&] { faces.run(traces.begin(), begin, end); }); };
    const auto on_cells = [&](const unsigned int begin, const unsigned int end)
    {
      perform(&Profile::vertices, [&] { vertices.run_for_cells(traces.begin(), begin, end); });
      run_cells(stage, fused, begin, end);
    };

    perform(&Profile::exchange, [&] { traces.start_exchange(); });
    for (SideValues &values : side_values)
      perform(&Profile::exchange, [&] { values.start_exchange(); });
    perform(&Profile::faces, [&] { hanging_faces.run_inner(traces.begin()); });
    schedule.loop(std::cref(on_faces), std::cref(on_cells));
    perform(&Profile::exchange, [&] { traces.finish_exchange(); });
    for (SideValues &values : side_values)
      perform(&Profile::exchange, [&] { values.finish_exchange(); });

    perform(&Profile::faces, [&] { faces.run_rim(traces.begin()); });
    perform(&Profile::faces, [&] { hanging_faces.run_rim(traces.begin()); });
    on_cells(schedule.n_inner_batches(), schedule.cell_batches().size());

    run_groups(stage, fused.end, passes);
  }

  void Sweep::run_without_fluxes(const StageContext &stage, const Passes &passes)
  {
    run_groups(stage, passes.begin(), passes);
  }

  void Sweep::run_groups(const StageContext &stage, Passes::const_iterator first,
                         const Passes &passes)
  {
    while (first != passes.end())
    {
      const Group group = group_from(first, passes);
      if (Pass &pass = **first; pass.needs_neighbours())
        perform(&Profile::exchange, [&] { pass.exchange(stage); });
      run_cells(stage, group, 0, schedule.cell_batches().size());
      first = group.end;
    }
  }

  void Sweep::run_cells(const StageContext &stage, const Group &group, const unsigned int begin,
                        const unsigned int end)
  {
    AssertIndexRange(end, schedule.cell_batches().size() + 1);
    for (unsigned int index = begin; index < end; ++index)
    {
      BatchWork batch = {index, index * rate.size(), rate.size(), cells(index, traces.begin()),
                         rate.data()};

      // These may lie past the ends of their vectors, where a prefetch does no harm.
      auto &ahead = batch.tables.ahead;
      const std::size_t next = batch.first + batch.size;
      ahead.in = stage.in + next;
      ahead.start = stage.start + next;
      ahead.increment = stage.increment + next;
      ahead.traces = traces.begin() + batch.tables.offsets->front() + trace_lead;

      for (auto pass = group.begin; pass != group.end; ++pass)
        perform((*pass)->account, [&] { (*pass)->run(stage, batch); });
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
