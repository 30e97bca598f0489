// Weighted means of values that are constant in the cells of a latitude-longitude grid.
#pragma once

#include "data/relief_axis.h"

#include <functional>

namespace rkdleg::internal
{
  /// Evenly spaced kernels along one axis. The kernel k starts at start + k step, in radians.
  struct KernelRow
  {
    enum class Shape
    {
      box, ///< one step wide
      hat  ///< two steps wide
    };

    double start, step;
    long count;
    Shape shape = Shape::box;

    /// All that they reach.
    AngleRange range() const
    {
      return {start, start + step * static_cast<double>(shape == Shape::hat ? count + 1 : count)};
    }
  };

  /// The products of kernels in longitude and in latitude. Values for them have longitude running
  /// fastest.
  struct KernelPatch
  {
    KernelRow x, y;
  };

  /// Adds `weight` times the values of a row of cells to `sums`.
  using RowAdder = std::function<void(long row, double weight, double *sums)>;

  /// The mean under each kernel, weighted by the area on the sphere. The cells have these edges,
  /// and reach under every kernel.
  std::vector<double> cell_means(const KernelPatch &patch, const std::vector<double> &x_edges,
                                 const std::vector<double> &y_edges, const RowAdder &add_row);
} // namespace rkdleg::internal
