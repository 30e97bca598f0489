#pragma once

#include "loop/kernels/flow_kernel.h"
#include "loop/traces.h"
#include "state/solution.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The tables of all batches of cells, in the order of the schedule.
  class CellBatches
  {
  public:
    CellBatches(const Solution &solution, const Schedule &schedule, const TraceLayout &layout);

    /// With no acceleration, and with only its own tables ahead.
    CellBatch operator()(const unsigned int batch, Real *traces) const
    {
      AssertIndexRange(batch, extras.size());
      const Pack *const metric = &geometry[std::size_t{batch} * at.size];
      CellBatch tables = {metric,
                          nullptr,
                          nullptr,
                          traces,
                          &extras[batch].offsets,
                          {metric + at.size, metric, metric, metric, metric, metric}};
      tables.index = batch;
      __builtin_prefetch(&extras[std::min<std::size_t>(batch + 2, extras.size() - 1)].offsets);
      if (const std::optional<std::size_t> &first = extras[batch].bottom)
      {
        tables.bottom = &bottoms[*first];
        tables.ahead.bottom = tables.bottom + square(problem.basis.n_nodes);
      }
      return tables;
    }

    /// The Courant number of a step of one second, from the cell means, or in the nodal space from
    /// the extremes at the nodes.
    Pack courant_rate(unsigned int batch, const Pack *modes) const;

  private:
    struct Extras
    {
      /// At the centre: 1 / Lambda, and the lengths of the gradients of x and y. In the nodal space
      /// those are the greatest in the cell.
      Pack over_lambda, gradient_x, gradient_y;

      /// 1 / (R width)
      Pack over_length;

      Offsets offsets;

      /// Where its table starts in `bottoms`, if any of its cells has a bottom.
      std::optional<std::size_t> bottom;
    };

    void add_metric(const Solution &solution, unsigned int cell, unsigned int batch,
                    unsigned int lane);

    /// What CellGeometry holds of the bottom.
    void add_ground(const Solution &solution, unsigned int cell, unsigned int batch,
                    unsigned int lane);

    /// Of one component, outside the nodal space.
    Pack mean_of(const Pack *modes) const;

    Pack mean_courant_rate(unsigned int batch, const Pack *modes) const;
    Pack nodal_courant_rate(unsigned int batch, const Pack *modes) const;
    Pack rate_of_processes(const Extras &extra, const Pack &speed, const Pack &depth) const;

    const Problem &problem;
    const CellGeometry at;
    Stream<Pack> geometry;
    Stream<Bottom<Pack>> bottoms;
    Stream<Extras> extras;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
