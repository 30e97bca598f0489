#pragma once

#include "physics/equations.h"

namespace rkdleg::internal
{
  /// A cell's sides go anticlockwise: 0 is at the bottom of its square, 1 on the right, 2 at the
  /// top and 3 on the left. Points on a side are counted anticlockwise too.
  constexpr unsigned int n_sides = 4;

  /// The column and row of point q of a side, in a grid of n x n points.
  constexpr std::array<unsigned int, 2> node_on_side(const unsigned int side, const unsigned int q,
                                                     const unsigned int n)
  {
    const unsigned int along = side < 2 ? q : n - 1 - q,
                       across = side == 1 || side == 2 ? n - 1 : 0;
    return {side % 2 == 0 ? along : across, side % 2 == 0 ? across : along};
  }

  /// Whether node q of n x n lies on a side of its cell.
  constexpr bool is_on_a_side(const unsigned int q, const unsigned int n)
  {
    return q < n || q >= n * (n - 1) || q % n == 0 || q % n == n - 1;
  }

  /// The side at the lower (0) or upper (1) end of the lines along x (0) or y (1).
  constexpr unsigned int side_at_end(const unsigned int direction, const unsigned int end)
  {
    return direction == 0 ? 3 - 2 * end : 2 * end;
  }

  /// Where line k of n meets a side, among the points of all sides.
  constexpr std::size_t point_of_line(const std::size_t side, const std::size_t k,
                                      const std::size_t n)
  {
    return side * n + (side < 2 ? k : n - 1 - k);
  }

  /// The cell's own coordinates of the point that is a fraction t along a side.
  constexpr std::array<double, 2> point_on_side(const unsigned int side, const double t)
  {
    const double along = side < 2 ? t : 1 - t, across = side == 1 || side == 2 ? 1 : 0;
    return {side % 2 == 0 ? along : across, side % 2 == 0 ? across : along};
  }

  /// Converts vectors at a point of a side between contravariant components and the orthonormal
  /// frame of the outward normal and the anticlockwise tangent.
  template <typename Number>
  class SideFrame
  {
  public:
    SideFrame() = default;

    /// `secant` is that of the coordinate which is constant on the side.
    RKDLEG_INLINE SideFrame(const unsigned int side, const Number &X, const Number &Y,
                            const Number &over_rho, const Number &secant)
        : crosses_x(side % 2 == 1), outward(side == 1 || side == 2), forward(side < 2),
          stretch((1. + square(crosses_x ? Y : X)) * over_rho), skew(X * Y * over_rho),
          height(secant * over_rho)
    {
      AssertIndexRange(side, n_sides);
    }

    /// Length on the unit sphere, for each unit of length in the chart.
    RKDLEG_INLINE Number length() const { return stretch * height; }

    /// Lambda times the inverse metric, along the coordinate that crosses the side.
    RKDLEG_INLINE Number across() const { return stretch; }

    /// The area element.
    RKDLEG_INLINE Number lambda() const { return length() * height; }

    /// The normal and tangential components of a contravariant vector.
    RKDLEG_INLINE std::array<Number, 2> to_side(const ChartVector<Number> &w) const
    {
      const Number across = crosses_x ? w.x : w.y, along = crosses_x ? w.y : w.x;
      const Number a = stretch * along, b = skew * across;
      return {height * (outward ? across : -across), height * (forward ? a - b : b - a)};
    }

    /// length() times the contravariant components of a vector.
    RKDLEG_INLINE ChartVector<Number> to_chart_times_length(const Number &normal,
                                                            const Number &tangential) const
    {
      const Number n = outward ? normal : -normal, across = stretch * n;
      const Number along = forward ? skew * n + tangential : skew * n - tangential;
      return {crosses_x ? across : along, crosses_x ? along : across};
    }

  private:
    /// Whether x is the coordinate that crosses the side, whether that one grows outwards, and
    /// whether the other grows anticlockwise.
    bool crosses_x = false, outward = false, forward = false;
    Number stretch, skew, height;
  };
} // namespace rkdleg::internal
