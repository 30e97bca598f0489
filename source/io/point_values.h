#pragma once

#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg::internal
{
  /// Where values_at() takes the values of a point, if that is on this rank.
  std::optional<Snapshot::Location> locate(const Snapshot &snapshot, const Position &point);

  /// On rank 0, each field and then each tracer at all the points in turn. At a pole the winds are
  /// those of the point's own meridian. A point that finer cells would know as dry land is dry. All
  /// ranks must call it, with the same points.
  std::vector<double> values_at(const Snapshot &snapshot, const std::vector<Position> &points,
                                const std::vector<Field> &fields,
                                const std::vector<std::string> &tracers = {});
} // namespace rkdleg::internal
