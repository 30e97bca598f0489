#include "loop/forcing.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Forcing::Forcing(const Solution &solution, const Schedule &schedule)
      : Pass(&Profile::cells), problem(solution.problem),
        panels(BatchPanels::of(solution.mesh, schedule)),
        accelerations(square(problem.working_basis().n_nodes))
  {
  }

  void Forcing::run(const StageContext &stage, BatchWork &batch)
  {
    panels[batch.index].each_node(batch.tables.geometry, problem.working_basis().n_nodes,
                                  [&](const unsigned int q, const unsigned int part,
                                      const Case::Batch &position, const auto &to_chart)
                                  {
                                    const auto [x, y] =
                                        to_chart(problem.flow_case->forcing(position, stage.time),
                                                 problem.planet.radius);
                                    set_part(accelerations[q].x, part, x);
                                    set_part(accelerations[q].y, part, y);
                                  });
    batch.tables.acceleration = accelerations.data();
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
