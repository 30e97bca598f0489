#include "loop/side_values.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// Plain loads are faster than the processors' own gather.
    template <std::size_t... lane>
    RKDLEG_INLINE Pack from_lanes(const std::array<const Real *, pack_lanes> &starts,
                                  const std::size_t index, std::index_sequence<lane...>)
    {
      Pack result;
      result.data = decltype(result.data){starts[lane][index]...};
      return result;
    }
  } // namespace

  SideValues::SideValues(const SideLinks &links, const unsigned int n_points,
                         const unsigned int n_fields, const unsigned int channel)
      : stride(std::size_t{n_points} * n_fields), links(links)
  {
    const std::size_t row = stride * pack_lanes;
    if (links.total * row >= std::numeric_limits<unsigned int>::max())
      throw RunError(
          "The mesh has grown past 2^32 numbers on its faces. Use fewer cells, levels or "
          "tracers.");
    dealii::IndexSet owned(links.total * row), ghosts(owned.size());
    owned.add_range(links.begin * row, links.end * row);
    for (const std::uint64_t ghost : links.ghosts)
      ghosts.add_range(ghost * row, (ghost + 1) * row);
    const auto partitioner =
        std::make_shared<dealii::Utilities::MPI::Partitioner>(owned, ghosts, links.communicator);

    // Its numbers are aligned to cache lines.
    copies.reserve(2);
    current = reinterpret_cast<Pack *>(copies.emplace_back(partitioner, channel).begin());
    next = reinterpret_cast<Pack *>(copies.emplace_back(partitioner, channel).begin());
  }

  void SideValues::read_outer(const unsigned int batch, Pack *values) const
  {
    // Most neighbours are within this many batches. A prefetch past the end does no harm.
    constexpr unsigned int lead = 24;
    const std::size_t size = stride;
    const Pack *ahead = own(batch + lead), *written = next + n_sides * size * (batch + 1);
    for (unsigned int side = 0; side < n_sides; ++side)
    {
      std::array<const Real *, pack_lanes> from;
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        const unsigned int slot = links.outer_slots[n_sides * batch + side][lane];
        from[lane] = &current[slot / pack_lanes * size][slot % pack_lanes];
      }
      for (std::size_t k = 0; k < size; ++k)
      {
        __builtin_prefetch(k % 2 == 0 ? ahead + k : written + k, 0, 2);
        values[k] = from_lanes(from, k * pack_lanes, std::make_index_sequence<pack_lanes>());
      }
      values += size;
      ahead += size;
      written += size;
    }
  }

  void SideValues::read_slot(const unsigned int slot, double *values) const
  {
    for (std::size_t k = 0; k < stride; ++k)
      values[k] = current[slot / pack_lanes * stride + k][slot % pack_lanes];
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
} // namespace rkdleg::internal::RKDLEG_PRECISION
