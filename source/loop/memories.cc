#include "loop/memories.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    using BatchDepths = std::array<Pack, std::size_t{max_nodes} * max_nodes>;
  }

  HighestDepth::HighestDepth(const CellKernel &kernel, const Sweep &sweep, const Basis &basis)
      : Pass(&Profile::update), kernel(kernel), sweep(sweep), n_points(square(basis.n_nodes)),
        greatest(sweep.schedule.cell_batches().size() * n_points, Pack(0.))
  {
  }

  void HighestDepth::run(const StageContext &stage, BatchWork &batch)
  {
    if (!stage.starts_step)
      return;
    BatchDepths depths;
    kernel.depths_at_nodes(batch.tables, stage.in + batch.first, depths.data());
    Pack *const own = &greatest[batch.index * n_points];
    for (std::size_t q = 0; q < n_points; ++q)
      own[q] = std::max(own[q], depths[q]);
  }

  void HighestDepth::hand_over(const Stream<Pack> &state, Solution &solution) const
  {
    const Problem &problem = solution.problem;
    const std::vector<Schedule::Cells> &batches = sweep.schedule.cell_batches();
    for (unsigned int batch = 0; batch < batches.size(); ++batch)
    {
      BatchDepths depths;
      kernel.depths_at_nodes(sweep.cells(batch, nullptr),
                             &state[state.size() / batches.size() * batch], depths.data());
      unsigned int lane = 0;
      for (const unsigned int cell : Schedule::distinct(batches[batch]))
      {
        NodalValues surface = solution.bottom_at_nodes(cell);
        for (std::size_t q = 0; q < n_points; ++q)
        {
          const double depth = std::max(greatest[batch * n_points + q][lane], depths[q][lane]);
          surface[q] = depth > problem.dry_depth ? surface[q] + depth : HighestSurface::never_wet;
        }
        solution.highest[cell].raise(problem.basis, solution.mesh.address(cell), surface.data());
        ++lane;
      }
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
