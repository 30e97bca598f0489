#pragma once

#include <rkdleg/geometry/position.h>

#include <vector>

namespace rkdleg::internal
{
  /// Angles from one to another, in radians.
  struct AngleRange
  {
    double low, high;
  };

  /// The points of a grid along one axis, which need not be even, and the cells around them.
  class ReliefAxis
  {
  public:
    /// What lies beyond an end.
    enum class End
    {
      nothing,
      other_end,
      pole ///< and then the same points in reverse, on the opposite meridian
    };

    /// `angles` rise. The cells fill `range`, unless the axis is periodic.
    ReliefAxis(const std::vector<double> &angles, AngleRange range, End low_end, End high_end);

    /// A point that an index from -2 to size + 1 stands for.
    struct Source
    {
      long index;
      bool is_beyond_pole;
    };

    /// Of the points from k on, where k may be as low as -2.
    const double *angles_from(const long k) const { return &padded[k + 2]; }

    /// For an axis that is not periodic. The index is off the axis if nothing is there.
    Source source_of(long k) const;

    /// The last point that is not above an angle within `range`. It may be -1.
    long below(const double angle) const
    {
      long k =
          std::clamp(static_cast<long>((angle - padded[2]) * per_radian + 1) - 1, -1L, size - 1);
      if (angle < padded[k + 2] || angle >= padded[k + 3])
        k = std::upper_bound(&padded[2], &padded[size + 2], angle) - &padded[3];
      return k;
    }

    /// The first cell that reaches into `part`, and the edges of all that do. A periodic axis
    /// counts on beyond its ends.
    std::pair<long, std::vector<double>> cells_in(AngleRange part) const;

    /// The mean distance between the points.
    double spacing() const { return 1 / per_radian; }

    long size;
    AngleRange range;
    bool is_periodic;

  private:
    End low_end, high_end;
    double per_radian;

    /// With two more points at each end.
    std::vector<double> padded;
  };
} // namespace rkdleg::internal
