// The layout of a checkpoint, for its writer and its reader. doc/reference/checkpoints.md describes
// it.
#pragma once

#include "io/run_state.h"
#include "state/memory_fields.h"

#include <nlohmann/json.hpp>
#include <zlib.h>

#include <array>

namespace rkdleg::internal
{
  static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Checkpoints are little-endian.");

  // These names are part of the format.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Seconds, setup, stepping, adaptation, output)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Invariants, mass, energy, enstrophy)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunState, time, steps, evaluations, cell_evaluations, seconds,
                                     next_adaptation, output_interval, output_times, initial)

  // Version 3 adds RunState::initial_tracers and RunState::added, as "tracers" and "added". The
  // macro above would demand them of the earlier versions too.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InitialTracer, mass, scale, has_had_source)
  constexpr std::uint32_t first_version_with_tracers = 3;

  // A file of any version may have or lack "most_added" and "step_memory".
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StepMemory, bound, formula_rate, friction_rate, sizes, changes)

  // Likewise "class_memory", "tracer_ranges", and "has_output", which is false if the only output
  // time is merely the checkpoint's own.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ClassMemory, bounds, formula_rates, changes_by_area, momentum,
                                     evaluations_at_look, time_of_look, stop, span, longest_span,
                                     planned_span, ideal_work, planned_work, last_work, saved,
                                     missed)

  /// A file has this version, or a later one if it holds a field with a memory that needs that.
  constexpr std::uint32_t plain_format_version = 3;

  /// The latest that this release reads.
  constexpr std::uint32_t format_version = []
  {
    std::uint32_t version = plain_format_version;
    for (const MemoryField &memory : memory_fields)
      version = std::max(version, memory.format_version);
    return version;
  }();

  constexpr std::array<char, 8> signature = {'R', 'K', 'D', 'L', 'E', 'G', 'C', 'P'};

  struct Preamble
  {
    std::array<char, 8> signature;
    std::uint32_t version, header_bytes, checksum;
  };

  struct Entry
  {
    std::uint16_t panel, level;
    std::uint32_t i, j, checksum;
  };

  /// Where a cell's Maxima of one field stand among those of all cells, in numbers.
  struct Extent
  {
    std::uint64_t start;
    std::uint32_t count, checksum;
  };
  static_assert(sizeof(Preamble) == 20 && sizeof(Entry) == 16 && sizeof(Extent) == 16);

  /// The CRC-32 of a structure up to its checksum, followed by the data that it describes.
  template <typename Structure>
  std::uint32_t checksum_of(const Structure &structure, const void *data, const std::size_t bytes)
  {
    const uLong start =
        crc32_z(0, reinterpret_cast<const Bytef *>(&structure), offsetof(Structure, checksum));
    // Given a null pointer, as of an empty vector, zlib would start afresh.
    return bytes == 0 ? start : crc32_z(start, static_cast<const Bytef *>(data), bytes);
  }
} // namespace rkdleg::internal
