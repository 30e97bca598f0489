#include "loop/sweep.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Sweep::Sweep(const CellModes &ground, Schedule given)
      : problem(ground.problem), ground(ground), schedule(std::move(given)),
        layout(std::make_unique<TraceLayout>(schedule, problem.space.basis.n_nodes,
                                             problem.all_vertex_states)),
        cells(ground, schedule, *layout), mortars(ground, schedule, *layout),
        traces(layout->partitioner), faces(problem, schedule, *layout),
        vertices(problem, schedule, *layout),
        trace_lead(std::size_t{Schedule::lead} * n_sides * layout->n_points * numbers_per_point)
  {
    layout.reset();
  }

  SideValues &Sweep::add_side_values(const unsigned int n_fields)
  {
    if (!neighbours)
      neighbours.emplace(schedule);
    return side_values.emplace_back(*neighbours, mortars, problem.space.basis.n_nodes, n_fields,
                                    side_values.size() + 1);
  }

  void Sweep::run(const CellWork &on_cells)
  {
    const auto on_faces = [&](const unsigned int begin, const unsigned int end)
    { perform(&Profile::faces, [&] { faces.run(traces.begin(), begin, end); }); };
    const auto on_vertices_and_cells = [&](const unsigned int begin, const unsigned int end)
    {
      perform(&Profile::vertices, [&] { vertices.run_for_cells(traces.begin(), begin, end); });
      on_cells(begin, end);
    };

    perform(&Profile::exchange, [&] { traces.start_exchange(); });
    for (SideValues &values : side_values)
      perform(&Profile::exchange, [&] { values.start_exchange(); });

    perform(&Profile::faces, [&] { mortars.run_inner(traces.begin()); });
    schedule.loop(std::cref(on_faces), std::cref(on_vertices_and_cells));

    perform(&Profile::exchange, [&] { traces.finish_exchange(); });
    for (SideValues &values : side_values)
      perform(&Profile::exchange, [&] { values.finish_exchange(); });

    perform(&Profile::faces, [&] { faces.run_border(traces.begin()); });
    perform(&Profile::faces, [&] { mortars.run_border(traces.begin()); });
    on_vertices_and_cells(schedule.n_inner_batches(), schedule.n_evaluated_batches());
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
