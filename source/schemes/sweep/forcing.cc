#include "schemes/sweep/forcing.h"

namespace rkdleg::internal
{
  Forcing::Forcing(const Solution &solution, const Schedule &schedule)
      : Pass(&Profile::cells), problem(solution.problem),
        panels(BatchPanels::of(solution.mesh, schedule)),
        accelerations(square(problem.basis.n_nodes))
  {
  }

  void Forcing::run(const StageContext &stage, BatchWork &batch)
  {
    panels[batch.index].each_node(
        batch.tables.geometry, problem.basis.n_nodes,
        [&](const unsigned int q, const Case::Batch &position, const auto &to_chart)
        {
          accelerations[q] =
              to_chart(problem.flow_case->forcing(position, stage.time), problem.planet.radius);
        });
    batch.tables.acceleration = accelerations.data();
  }
} // namespace rkdleg::internal
