#pragma once

#include "space/basis.h"

#include <rkdleg/geometry/cell_address.h>

#include <limits>

namespace rkdleg::internal
{
  /// The greatest surface that the water has had within one cell.
  ///
  /// A maximum cannot be projected between levels without losing or inventing height. So every cell
  /// that has ever stood here, coarser or finer, leaves a record at its own nodes, and the answer
  /// at a point is the greatest that any record gives.
  struct HighestSurface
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
    void raise(const Basis &basis, const CellAddress &address, const double *surface);

    /// Takes over those records of another cell that overlap this one, which is at `address`.
    void take_from(const HighestSurface &other, const Basis &basis, const CellAddress &address);

    /// At a point of this cell, in m, or never_wet. It is bilinear between nodes that were wet, and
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
