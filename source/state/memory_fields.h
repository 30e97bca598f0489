// The fields with a memory, such as highest_surface. Each is the greatest value that a quantity has
// had at a point while that was wet. This table gives them their place in the solution, the
// transfer between levels, the checkpoints and the output. loop/memories.cc computes the
// quantities.
#pragma once

#include "space/basis.h"

#include <rkdleg/geometry/cell_address.h>
#include <rkdleg/state/fields.h>

#include <algorithm>
#include <limits>

namespace rkdleg::internal
{
  struct MemoryField
  {
    Field field;

    /// A checkpoint's header counts the field's numbers under this name.
    const char *key;

    /// The first version of the checkpoints' format that has it.
    std::uint32_t format_version;

    /// Whether a run in the nodal space keeps it unasked, so that a SphereView can show it.
    bool is_kept_with_subcells;

    /// Whether the time loop finds its height over the bottom, which single precision rounds less.
    bool stands_on_bottom;

    /// The quantity's present value. The field is never below it.
    double (*at_present)(const Sample &sample);
  };

  /// In the order of Field, which is that of their sections in a checkpoint.
  inline constexpr std::array memory_fields = {
      MemoryField{Field::highest_surface, "highest_numbers", 2, true, true,
                  [](const Sample &sample) { return sample[Field::surface]; }}};

  /// Null if the field has no memory.
  inline const MemoryField *memory_of(const Field field)
  {
    const auto *const found =
        std::find_if(memory_fields.begin(), memory_fields.end(),
                     [&](const MemoryField &memory) { return memory.field == field; });
    return found != memory_fields.end() ? found : nullptr;
  }

  inline bool has_memory(const Field field)
  {
    return memory_of(field) != nullptr;
  }

  /// The greatest values that a quantity has had within one cell.
  ///
  /// A maximum cannot be projected between levels without losing or inventing a peak. So every cell
  /// that has ever stood here, coarser or finer, leaves a record at its own nodes, and the answer
  /// at a point is the greatest that any record gives.
  struct Maxima
  {
    /// In a record, for a node that was never wet.
    static constexpr double never_wet = std::numeric_limits<double>::lowest();

    /// The level, i and j of a record's cell come before its values.
    static constexpr std::size_t header_size = 3;

    static std::size_t record_size(const Basis &basis)
    {
      return header_size + std::size_t{basis.n_nodes} * basis.n_nodes;
    }

    /// Raises the record of a cell to these values at its nodes.
    void raise(const Basis &basis, const CellAddress &address, const double *values);

    /// Takes over those records of another cell that overlap this one, which is at `address`.
    void take_from(const Maxima &other, const Basis &basis, const CellAddress &address);

    /// At a point of this cell, or never_wet. It is bilinear between nodes that were wet, and
    /// so never falls as time goes on.
    double at(const Basis &basis, const CellAddress &address, double xi, double eta) const;

    /// Of all records.
    double greatest(const Basis &basis) const;

    /// Whether the numbers, which have come from a file, form records.
    bool is_whole(const Basis &basis) const;

    /// The records, one after another.
    std::vector<double> numbers;
  };
} // namespace rkdleg::internal
