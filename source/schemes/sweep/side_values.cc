#include "schemes/sweep/side_values.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  SideValues::SideValues(const SideLinks &links, const unsigned int n_points,
                         const unsigned int n_fields, const unsigned int channel)
      : stride((std::size_t{n_points} * n_fields + 3) / 4 * 4), // four are transposed at a time
        links(links)
  {
    if (links.total * stride >= std::numeric_limits<unsigned int>::max())
      throw RunError(
          "The mesh has grown past 2^32 numbers on its faces. Use fewer cells, levels or "
          "tracers.");
    dealii::IndexSet owned(links.total * stride), ghosts(owned.size());
    owned.add_range(links.begin * stride, links.end * stride);
    for (const std::uint64_t slot : links.ghosts)
      ghosts.add_range(slot * stride, (slot + 1) * stride);
    const auto partitioner =
        std::make_shared<dealii::Utilities::MPI::Partitioner>(owned, ghosts, links.communicator);
    copies.reserve(2);
    current = copies.emplace_back(partitioner, channel).begin();
    next = copies.emplace_back(partitioner, channel).begin();
  }

  void SideValues::write(const unsigned int batch, const Simd *values)
  {
    Offsets offsets = links.slots[batch].own;
    for (unsigned int &offset : offsets)
      offset *= stride;
    dealii::vectorized_transpose_and_store(false, n_sides * stride, values, offsets.data(), next);
  }

  void SideValues::read(const Offsets &slots, const unsigned int side, Simd *values) const
  {
    Offsets offsets;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      offsets[lane] = (slots[lane] + side) * stride;
    dealii::vectorized_load_and_transpose(stride, current, offsets.data(), values);
  }

  void SideValues::read_own(const unsigned int batch, Simd *values) const
  {
    for (unsigned int side = 0; side < n_sides; ++side)
      read(links.slots[batch].own, side, values + side * stride);
  }

  void SideValues::read_outer(const unsigned int batch, Simd *values) const
  {
    for (unsigned int side = 0; side < n_sides; ++side)
      read(links.slots[batch].outer[side], 0, values + side * stride);
  }

  void SideValues::prefetch_after(const unsigned int batch) const
  {
    if (batch + 1 == links.slots.size())
      return;
    const SideLinks::Slots &slots = links.slots[batch + 1];
    const std::size_t bytes = stride * sizeof(double);
    for (const Offsets &side : slots.outer)
      for (const unsigned int slot : side)
        prefetch_bytes(in_slot(slot), bytes);
    prefetch_bytes(next + slots.own[0] * stride, std::size_t{n_lanes} * n_sides * bytes);
  }

  void SideValues::start_exchange()
  {
    std::swap(copies[0], copies[1]);
    std::swap(current, next);
    copies[0].start_exchange();
  }

  void SideValues::finish_exchange()
  {
    copies[0].finish_exchange();
  }
} // namespace rkdleg::internal
