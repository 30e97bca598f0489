#pragma once

#include "state/problem.h"

#include <optional>

namespace rkdleg::internal
{
  /// A look at a case's initial state before there is a mesh, from which "auto" is decided. Every
  /// rank takes the same points, and so comes to the same result without communicating.
  struct Survey
  {
    /// On 6 N^2 cells of degree 3, where N is that of the finest level, but from 16 to 64. If 16
    /// shows wide seas and wide land, it looks no closer. Points at which the case fails are left
    /// out, since the run may never meet them.
    Survey(const Problem &problem, unsigned int finest_cells_per_edge, double dry_depth);

    /// Whether its cells are as fine as any of the run's.
    bool is_complete;

    /// Of the area: that which has no water, and that which has no more than the dry depth.
    double dry_share = 0, thin_share = 0;

    /// Where the surface jumps most, if it does.
    std::optional<Position> jump;

    /// Over the wet area, if there is any. In m.
    std::optional<double> median_surface() const;

    /// Whether the water has one level everywhere.
    bool is_level() const;

    /// Whether a fair part of the water stands at about this level, in m. A sheet on a slope does
    /// not.
    bool has_sea_at(double level) const;

    /// In m, from the lowest water or dry land to the highest water. The wind counts as the height
    /// of a gravity wave that has it.
    double wave_height() const;

    double lowest_bottom, highest_bottom, greatest_depth; ///< m

  private:
    void look(const Problem &problem, unsigned int size, unsigned int finest_cells_per_edge,
              double dry_depth);

    struct WetPoint
    {
      double surface, depth, area;
      double wave; ///< the height that its wind stands for, in m
    };

    /// Few runs need the median, so they are sorted only then.
    mutable std::vector<WetPoint> wet;
    double wet_area = 0, lowest_land = 0;
  };
} // namespace rkdleg::internal
