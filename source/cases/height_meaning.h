// What a file's attributes and values say of a height: which way it counts, and from where.
#pragma once

#include "data/gridded_file.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  /// Whether anything about a relief speaks of depths.
  bool may_count_down(const FileVariable &variable);

  /// Reads and resolves Topography/Positive. `mean` is that of the values as they stand, in m.
  /// Throws an InputError if the file leaves it in doubt.
  bool counts_down(const DataSource &source, double mean, const CaseContext &context);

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
