#pragma once

#include "geometry/panel_chart.h"

#include <deal.II/grid/tria.h>

namespace rkdleg::internal::reference
{
  using Sphere = dealii::Triangulation<2, 3>;

  /// Makes the serial mesh of the unit sphere that has exactly these cells, with the panels' charts
  /// as its manifolds. Returns the cells in the same order.
  std::vector<Sphere::cell_iterator> create_sphere(Sphere &sphere, unsigned int cells_per_edge,
                                                   const std::vector<CellAddress> &addresses);

  /// A panel's chart at one point.
  struct Metric
  {
    Metric(unsigned int panel, const dealii::Point<3> &point);

    double X, Y, lambda;
    Vector3 position;

    /// The derivatives of the position by x and y, and the gradients of x and y.
    std::array<Vector3, 2> tangents, duals;
  };
} // namespace rkdleg::internal::reference
