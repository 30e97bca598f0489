#pragma once

#include <rkdleg/physics/state.h>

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
    using Pair = std::array<Number, 2>;

    /// s is 1 / rho, and `secant` is that of the coordinate which is constant on the side.
    RKDLEG_INLINE SideFrame(const unsigned int side, const Number &X, const Number &Y,
                            const Number &s, const Number &secant)
        : across(side % 2 == 0 ? 1 : 0), outward(side == 1 || side == 2), forward(side < 2),
          stretch((1. + square(across == 0 ? Y : X)) * s), skew(X * Y * s), height(secant * s)
    {
    }

    /// Length on the unit sphere, for each unit of length in the chart.
    RKDLEG_INLINE Number length() const { return stretch * height; }

    /// The normal and tangential components of a contravariant vector.
    RKDLEG_INLINE Pair to_side(const Pair &w) const
    {
      const Number a = stretch * w[1 - across], b = skew * w[across];
      return {height * (outward ? w[across] : -w[across]), height * (forward ? a - b : b - a)};
    }

    /// length() times the contravariant components of a vector.
    RKDLEG_INLINE Pair to_chart_times_length(const Number &normal, const Number &tangential) const
    {
      const Number n = outward ? normal : -normal;
      Pair w;
      w[across] = stretch * n;
      w[1 - across] = forward ? skew * n + tangential : skew * n - tangential;
      return w;
    }

  private:
    unsigned int across;
    bool outward, forward;
    Number stretch, skew, height;
  };
} // namespace rkdleg::internal
