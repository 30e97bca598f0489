#pragma once

#include "base/streams.h"
#include "loop/kernels/cell_batch.h"
#include "loop/schedule.h"

#include <deal.II/base/partitioner.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Holds the points of every owned half-edge, and the points of ghosts that this rank reads.
  class TraceVector
  {
  public:
    /// Exchanges that overlap need different channels.
    explicit TraceVector(std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner,
                         unsigned int channel = 0);

    Real *begin() { return numbers.data(); }

    /// Sends copies of the points that other ranks read, so they may be overwritten at once.
    void start_exchange();

    /// Waits for the ghosts' points.
    void finish_exchange();

  private:
    dealii::ArrayView<Real> ghosts();

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    unsigned int channel;
    Stream<Real> numbers, outgoing;
    std::vector<MPI_Request> requests;
  };

  /// Where each point stands in a TraceVector. A half-edge's points follow each other, as do a
  /// cell's four whole sides, and the cells are in the order of the schedule. A split side has
  /// three such slots: the whole, for its cell, and the two halves, for its faces.
  class TraceLayout
  {
  public:
    /// All ranks must call it.
    TraceLayout(const Schedule &schedule, unsigned int n_points, bool meets_at_vertices);

    /// A ghost has only the half-edges that face an evaluated cell and, if cells meet at vertices,
    /// the first point of those that start at such a cell's vertex.
    unsigned int offset(const HalfEdge &edge, unsigned int point = 0) const;

    /// Numbers the owned half-edges from 0 to n_slots().
    unsigned int slot(const HalfEdge &edge) const
    {
      AssertIndexRange(global_slot(edge) - first_slot, n_owned_slots);
      return global_slot(edge) - first_slot;
    }
    unsigned int n_slots() const { return n_owned_slots; }

    const unsigned int n_points;
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;

  private:
    unsigned int global_slot(const HalfEdge &edge) const;
    unsigned int global_index(const HalfEdge &edge, unsigned int point) const;

    /// For each cell of the patch: the slot of each side's first half, and then of the whole side
    /// 0.
    static constexpr std::size_t per_cell = n_sides + 1;
    std::vector<unsigned int> slots;
    unsigned int first_slot = 0, n_owned_slots = 0;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
