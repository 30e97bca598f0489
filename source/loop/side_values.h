#pragma once

#include "loop/side_links.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Some fields at the points of all cells' sides. A stage reads those that the stage before has
  /// written, from a copy of their own, so a cell can look at its neighbours at any turn.
  class SideValues
  {
  public:
    /// All ranks must call it. Exchanges that overlap need different channels.
    SideValues(const SideLinks &links, unsigned int n_points, unsigned int n_fields,
               unsigned int channel);

    /// A batch's values stand side after side, `stride` apart. On a side, each field's points
    /// follow each other, as the cell that wrote them counts.
    const std::size_t stride;

    /// Where a batch writes for the next stage, and what it wrote for this one.
    Pack *to_write(const unsigned int batch) { return next + n_sides * stride * batch; }
    const Pack *own(const unsigned int batch) const { return current + n_sides * stride * batch; }

    /// Collects the values across each side of a batch.
    void read_outer(unsigned int batch, Pack *values) const;

    /// Those of a single side.
    void read_slot(unsigned int slot, double *values) const;

    /// Makes what has been written the current values, and sends them to other ranks.
    void start_exchange();
    void finish_exchange();

  private:
    const SideLinks &links;
    std::vector<TraceVector> copies;
    Pack *current = nullptr, *next = nullptr;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
