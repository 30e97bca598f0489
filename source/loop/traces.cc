#include "loop/traces.h"
#include "base/collective.h"
#include "geometry/side_frame.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  TraceVector::TraceVector(std::shared_ptr<const dealii::Utilities::MPI::Partitioner> given,
                           const unsigned int channel)
      : partitioner(std::move(given)), channel(channel),
        numbers(partitioner->locally_owned_size() + partitioner->n_ghost_indices()),
        outgoing(partitioner->n_import_indices())
  {
  }

  dealii::ArrayView<Real> TraceVector::ghosts()
  {
    return {begin() + partitioner->locally_owned_size(), partitioner->n_ghost_indices()};
  }

  void TraceVector::start_exchange()
  {
    Assert(requests.empty(), dealii::ExcMessage("The last exchange was not finished."));
    partitioner->export_to_ghosted_array_start<Real, dealii::MemorySpace::Host>(
        channel, {begin(), partitioner->locally_owned_size()}, {outgoing.data(), outgoing.size()},
        ghosts(), requests);
  }

  void TraceVector::finish_exchange()
  {
    partitioner->export_to_ghosted_array_finish<Real, dealii::MemorySpace::Host>(ghosts(),
                                                                                 requests);
  }

  TraceLayout::TraceLayout(const Schedule &schedule, const unsigned int n_points,
                           const bool meets_at_vertices)
      : n_points(n_points), slots(schedule.patch.n_owned * per_cell)
  {
    // The slots are numbered twice: to count them, and then from this rank's first.
    const Patch &patch = schedule.patch;
    const auto number_slots = [&](std::uint64_t next)
    {
      for (const Schedule::Cells &batch : schedule.cell_batches())
        for (const unsigned int cell : Schedule::distinct(batch))
        {
          slots[cell * per_cell + n_sides] = std::exchange(next, next + n_sides);
          for (unsigned int side = 0; side < n_sides; ++side)
            if (patch.cells[cell].is_split[side])
              slots[cell * per_cell + side] = std::exchange(next, next + 2);
        }
      return next;
    };

    const std::uint64_t count = number_slots(0),
                        slot_size = std::uint64_t{n_points} * numbers_per_point;
    const std::uint64_t total = dealii::Utilities::MPI::sum(count, patch.communicator);
    if (total * slot_size >= std::numeric_limits<unsigned int>::max())
      throw RunError(
          "The mesh has grown past 2^32 numbers on its faces. Use fewer cells or levels.");
    first_slot = count_before(count, patch.communicator);
    const std::uint64_t end = first_slot + count;
    n_owned_slots = count;
    number_slots(first_slot);
    patch.add_ghosts(slots, per_cell);

    // Of the ghosts, the border reads the far side of each face, and the first point at each
    // vertex.
    std::vector<dealii::types::global_dof_index> wanted;
    const auto want = [&](const HalfEdge &edge, const unsigned int points)
    {
      for (unsigned int k = 0; k < points * numbers_per_point && edge.is_ghost(); ++k)
        wanted.push_back(global_index(edge, 0) + k);
    };
    for (unsigned int batch = schedule.n_inner_batches(); batch < schedule.n_evaluated_batches();
         ++batch)
      for (const unsigned int cell : schedule.cell_batches()[batch])
        for (const HalfEdge &edge : patch.half_edges_of(cell))
        {
          want(edge.opposite(), n_points);
          if (meets_at_vertices)
            for (const HalfEdge &other : fan_of(edge))
              want(other, 1);
        }
    std::sort(wanted.begin(), wanted.end());
    wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());

    dealii::IndexSet owned(total * slot_size), ghosts(total * slot_size);
    owned.add_range(first_slot * slot_size, end * slot_size);
    ghosts.add_indices(wanted.begin(), wanted.end());
    partitioner =
        std::make_shared<dealii::Utilities::MPI::Partitioner>(owned, ghosts, patch.communicator);
  }

  unsigned int TraceLayout::offset(const HalfEdge &edge, const unsigned int point) const
  {
    return partitioner->global_to_local(global_index(edge, point));
  }

  unsigned int TraceLayout::global_slot(const HalfEdge &edge) const
  {
    Assert(edge.part == HalfEdge::whole || edge.patch->cells[edge.cell].is_split[edge.side],
           dealii::ExcMessage("Only a split side has halves."));
    const unsigned int *const numbers = &slots[edge.cell * per_cell];
    return edge.part == HalfEdge::whole ? numbers[n_sides] + edge.side
                                        : numbers[edge.side] + edge.part;
  }

  unsigned int TraceLayout::global_index(const HalfEdge &edge, const unsigned int point) const
  {
    AssertIndexRange(point, n_points);
    return (global_slot(edge) * n_points + point) * numbers_per_point;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
