// What a file's attributes and values say of a height: which way it counts, and from where.
#pragma once

#include "data/relief_file.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  /// Whether anything about a relief speaks of depths.
  bool may_count_down(const FileVariable &variable);

  /// What Topography/Positive = auto means for a global relief. `mean` is that of the values as
  /// they stand, in m. Throws an InputError if the file leaves it in doubt.
  bool counts_down(const FileVariable &variable, double mean, const CaseContext &context);

  /// The same for a region, whose mean tells nothing, since it may be mostly land. `greatest` is of
  /// the values as they stand. `matches_as_depths` is what the global relief says, if it is clear.
  bool region_counts_down(const ReliefFile &file, double greatest,
                          std::optional<bool> matches_as_depths, const CaseContext &context);

  enum class SurfaceIs
  {
    surface,
    depth,
    anomaly
  };

  /// Reads and resolves Case/File/Surface is. `lowest` is the least of the values, in m. Throws an
  /// InputError if the file leaves it in doubt.
  SurfaceIs meaning_of_surface(const DataSource &source, double lowest, bool has_bottom,
                               Parameters &parameters);
} // namespace rkdleg::internal
