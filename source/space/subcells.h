// Each node of a cell stands for a subcell, whose widths are the quadrature weights.
#pragma once

#include "space/basis.h"

namespace rkdleg::internal
{
  /// Where a subcell of a child and one of its parent overlap, along one direction.
  struct Overlap
  {
    unsigned int fine, coarse; ///< their nodes

    /// Its length, over that of the fine subcell and over that of the coarse one.
    double of_fine, of_coarse;
  };

  /// For the child on the lower (0) or the upper (1) half.
  std::vector<Overlap> overlaps(const Basis &basis, unsigned int half);

  /// A point of a cell among its nodes.
  class SubcellPoint
  {
  public:
    SubcellPoint(const Basis &basis, double xi, double eta);

    /// The node whose subcell holds it.
    unsigned int node;

    /// The four nodes around it, with x running fastest.
    std::array<unsigned int, 4> corners;

    /// A bilinear function, and its derivatives by xi and eta.
    struct Value
    {
      double value, by_xi, by_eta;
    };

    /// Between the corners, at which of(node) gives the values.
    template <typename Of>
    Value between(const Of &of) const
    {
      const double first = of(corners[0]), along_x = of(corners[1]) - first,
                   along_y = of(corners[2]) - first,
                   twist = of(corners[3]) - first - along_x - along_y;
      const double slope_x = along_x + share[1] * twist, slope_y = along_y + share[0] * twist;
      return {first + share[0] * slope_x + share[1] * along_y, slope_x / gap[0], slope_y / gap[1]};
    }

  private:
    /// In each direction: the distance between the corners, and the share of it up to the point.
    std::array<double, 2> gap, share;
  };
} // namespace rkdleg::internal
