// The fields with a memory, such as highest_surface. Each is the greatest value that a quantity has
// had at a point. This table gives them their place in the solution, the transfer between levels,
// the checkpoints and the output. loop/memories.cc computes the quantities, and
// state/recollection.cc reads them.
#pragma once

#include "space/subcells.h"

#include <rkdleg/geometry/cell_address.h>
#include <rkdleg/state/fields.h>

#include <algorithm>
#include <limits>
#include <optional>

namespace rkdleg::internal
{
  // Three memories only serve the others. They are numbered after the fields, and have no names.

  /// The surface less its initial value, in m, as it was last seen. Each cell's record replaces all
  /// others. It carries the start of arrival_time from one mesh to the next.
  constexpr auto departure_memory = static_cast<Field>(n_fields);

  /// The bottom, in m.
  constexpr auto ground_memory = static_cast<Field>(n_fields + 1);

  /// 1 at a node of the sea, and 0 on land, even if that is flooded.
  constexpr auto sea_memory = static_cast<Field>(n_fields + 2);

  /// This one is no memory, but a checkpoint holds it like one: a cell's class of local steps, and
  /// its accounts.
  constexpr auto class_section = static_cast<Field>(n_fields + 3);

  struct MemoryField
  {
    Field field;

    /// A checkpoint's header counts the field's numbers under this name.
    const char *key;

    /// The first version of the checkpoints' format that has it.
    std::uint32_t format_version;

    /// Whether a run in the nodal space keeps it unasked, so that a SphereView can show it.
    bool is_kept_with_subcells = false;
  };

  /// In the order of Field, which is that of their sections in a checkpoint. The quantity of
  /// arrival_time is minus the time, whose greatest value is the earliest.
  inline constexpr std::array memory_fields = {
      MemoryField{Field::highest_surface, "highest_numbers", 2, true},
      MemoryField{Field::highest_speed, "speed_numbers", 4},
      MemoryField{Field::arrival_time, "arrival_numbers", 4},
      MemoryField{departure_memory, "departure_numbers", 4},
      MemoryField{ground_memory, "ground_numbers", 4},
      MemoryField{sea_memory, "sea_numbers", 4},
      MemoryField{class_section, "class_numbers", 5}};

  /// The value of arrival_time where nothing has arrived.
  constexpr double no_arrival = -1;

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

  /// A point, and the cell of some level that holds it.
  struct RecordPoint
  {
    /// From a point of a cell of any level. A point on that cell's edge stays within it.
    RecordPoint(const CellAddress &address, double xi, double eta, unsigned int level);

    SubcellPoint among_nodes(const Basis &basis) const { return {basis, inside[0], inside[1]}; }

    CellAddress cell;
    std::array<double, 2> inside;
  };

  /// The greatest values that a quantity has had within one cell.
  ///
  /// A maximum cannot be projected between levels without losing or inventing a peak. So every cell
  /// that has ever stood here, coarser or finer, leaves a record at its own nodes.
  struct Maxima
  {
    /// In a record, for a node that has no value.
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

    /// The values in the record of a cell, or null.
    const double *find(const Basis &basis, const CellAddress &address) const;

    /// From the coarsest level that has a record to just beyond the finest.
    std::array<unsigned int, 2> levels(const Basis &basis) const;

    /// The finest record that holds a point of this cell.
    std::optional<RecordPoint> finest_at(const Basis &basis, const CellAddress &address, double xi,
                                         double eta) const;

    /// A record's value at a point, from those of its nodes for which counts(node), or never_wet.
    /// It is bilinear among four nodes with values, and so never blends a value with none.
    template <typename Counts>
    static double value_at(const double *values, const SubcellPoint &point, const Counts &counts)
    {
      const auto has_value = [&](const unsigned int node)
      { return values[node] > never_wet && counts(node); };
      if (std::all_of(point.corners.begin(), point.corners.end(), has_value))
        return point.between([&](const unsigned int node) { return values[node]; }).value;
      return has_value(point.node) ? values[point.node] : never_wet;
    }

    /// The greatest that any record gives at a point of this cell, or never_wet. The nodes of a
    /// record count if filter_of(the point in its cell)(node).
    template <typename FilterOf>
    double at(const Basis &basis, const CellAddress &address, const double xi, const double eta,
              const FilterOf &filter_of) const
    {
      double highest = never_wet;
      for (auto [level, end] = levels(basis); level < end; ++level)
      {
        const RecordPoint point(address, xi, eta, level);
        if (const double *const values = find(basis, point.cell))
          highest = std::max(highest, value_at(values, point.among_nodes(basis), filter_of(point)));
      }
      return highest;
    }

    /// The same with all nodes.
    double at(const Basis &basis, const CellAddress &address, double xi, double eta) const;

    /// Of all records.
    double greatest(const Basis &basis) const;

    /// Whether the numbers, which have come from a file, form records.
    bool is_whole(const Basis &basis) const;

    /// Puts such records in order, which earlier releases did not.
    void sort(const Basis &basis);

    /// The records, one after another, in the order of their levels, i and j.
    std::vector<double> numbers;
  };
} // namespace rkdleg::internal
