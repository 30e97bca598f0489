#pragma once

#include "schemes/sweep/side_links.h"

namespace rkdleg::internal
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

    /// For the next stage.
    void write(unsigned int batch, const Simd *values);

    void read_own(unsigned int batch, Simd *values) const;
    void read_outer(unsigned int batch, Simd *values) const;

    /// Asks for what the next batch will read and write.
    void prefetch_after(unsigned int batch) const;

    const double *in_slot(const unsigned int slot) const { return current + slot * stride; }

    /// Makes what has been written the current values, and sends them to other ranks.
    void start_exchange();
    void finish_exchange();

  private:
    void read(const Offsets &slots, unsigned int side, Simd *values) const;

    const SideLinks &links;
    std::vector<TraceVector> copies;
    double *current = nullptr, *next = nullptr;
  };
} // namespace rkdleg::internal
