#pragma once

#include <rkdleg/geometry/position.h>

namespace rkdleg::internal
{
  /// A case that reads Topography/File by itself, and can give its bottom at any scale.
  struct HasRelief
  {
    virtual ~HasRelief() = default;

    /// In m, averaged over about this width in radians.
    virtual double averaged_bottom(const Position &position, double width) const = 0;

    /// Whether all its water is known to be the sea.
    virtual bool has_one_sea() const { return false; }
  };
} // namespace rkdleg::internal
