#pragma once

#include <rkdleg/geometry/cell_address.h>

#include <string>

namespace rkdleg::internal
{
  /// The part of the sphere between two meridians and two parallels, in degrees.
  struct LonLatBox
  {
    /// Whether it shares any area with a cell that is grown by `margin` widths on each side.
    /// Sharing only an edge or a corner does not count.
    bool overlaps(const CellAddress &cell, double margin = 0) const;

    /// It runs eastwards from `west`, so `east` is greater, by at most 360.
    double west, east, south, north;
  };

  /// From the four texts west, east, south and north. Throws a Complaint if they are no numbers, or
  /// if the box is empty, reversed or not on the sphere.
  LonLatBox read_box(const std::string *edges);
} // namespace rkdleg::internal
