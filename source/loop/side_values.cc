#include "loop/side_values.h"

#include "base/collective.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Neighbours::Neighbours(const Schedule &schedule)
      : outer_slots(n_sides * (schedule.cell_batches().size() + 1)),
        mortar_slots(schedule.cell_batches().size()), communicator(schedule.patch.communicator)
  {
    const std::vector<Schedule::Cells> &batches = schedule.cell_batches();
    const std::uint64_t count = n_sides * batches.size();
    total = dealii::Utilities::MPI::sum(count, communicator);
    begin = count_before(count, communicator);
    end = begin + count;
    const Patch &patch = schedule.patch;
    std::vector<std::uint64_t> first_slots(patch.n_owned);
    for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
    {
      const auto [batch, lane] = schedule.place_of(cell);
      first_slots[cell] = (begin + std::uint64_t{n_sides} * batch) * pack_lanes + lane;
    }
    patch.add_ghosts(first_slots);
    const auto global_slot = [&](const HalfEdge &edge)
    { return first_slots[edge.cell] + std::uint64_t{edge.side} * pack_lanes; };

    for (std::size_t batch = schedule.n_inner_batches(); batch < schedule.n_evaluated_batches();
         ++batch)
      for (const unsigned int cell : batches[batch])
        for (const HalfEdge &edge : patch.half_edges_of(cell))
          if (const HalfEdge other = edge.opposite(); other.is_ghost())
            ghosts.push_back(global_slot(other) / pack_lanes);
    std::sort(ghosts.begin(), ghosts.end());
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
    const auto slot_of = [&](const HalfEdge &edge) -> unsigned int
    {
      const std::uint64_t row = global_slot(edge) / pack_lanes,
                          own_row =
                              edge.is_ghost()
                                  ? count + (std::lower_bound(ghosts.begin(), ghosts.end(), row) -
                                             ghosts.begin())
                                  : row - begin;
      return own_row * pack_lanes + global_slot(edge) % pack_lanes;
    };

    for (std::size_t batch = 0; batch < schedule.n_evaluated_batches(); ++batch)
    {
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        for (const HalfEdge &edge : patch.half_edges_of(batches[batch][lane]))
          outer_slots[n_sides * batch + edge.side][lane] = slot_of(edge.opposite());
      each_hanging_edge(patch, batches[batch],
                        [&](unsigned int, const HalfEdge &own, const HalfEdge &other)
                        {
                          const bool is_fine = own.part == HalfEdge::whole;
                          mortar_slots[batch].push_back(
                              {slot_of(is_fine ? own : other), slot_of(is_fine ? other : own)});
                        });
    }
  }

  SideValues::SideValues(const Neighbours &neighbours, const Mortars &mortars,
                         const unsigned int n_points, const unsigned int n_fields,
                         const unsigned int channel)
      : n_points(n_points), n_fields(n_fields), neighbours(neighbours), mortars(mortars),
        row_size(std::size_t{n_points} * n_fields)
  {
    AssertIndexRange(n_fields, max_fields + 1);
    const std::size_t row = row_size * pack_lanes;
    if (neighbours.total * row >= std::numeric_limits<unsigned int>::max())
      throw RunError(
          "The mesh has grown past 2^32 numbers on its faces. Use fewer cells, levels or "
          "tracers.");
    dealii::IndexSet owned(neighbours.total * row), ghosts(owned.size());
    owned.add_range(neighbours.begin * row, neighbours.end * row);
    for (const std::uint64_t ghost : neighbours.ghosts)
      ghosts.add_range(ghost * row, (ghost + 1) * row);
    const auto partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
        owned, ghosts, neighbours.communicator);

    // Its numbers are aligned to cache lines.
    copies.reserve(2);
    current = reinterpret_cast<Pack *>(copies.emplace_back(partitioner, channel).begin());
    next = reinterpret_cast<Pack *>(copies.emplace_back(partitioner, channel).begin());
  }

  void SideValues::read_mortar(const unsigned int batch, const std::size_t k, double *fine,
                               double *coarse) const
  {
    const auto read = [&](const unsigned int slot, double *values)
    {
      for (std::size_t index = 0; index < row_size; ++index)
        values[index] = current[slot / pack_lanes * row_size + index][slot % pack_lanes];
    };
    read(neighbours.mortar_slots[batch][k][0], fine);
    read(neighbours.mortar_slots[batch][k][1], coarse);
  }

  void SideValues::start_exchange()
  {
    std::swap(copies[0], copies[1]);
    std::swap(current, next);
    copies[0].start_exchange();
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
