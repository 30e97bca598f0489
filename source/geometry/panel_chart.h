#pragma once

#include <rkdleg/geometry/cell_address.h>

#include <deal.II/grid/manifold.h>

namespace rkdleg::internal
{
  /// The equiangular chart of one panel of the unit sphere: with X = tan x and Y = tan y, the
  /// point (x, y) lies in the direction of centre + X first + Y second.
  ///
  /// All six charts are right-handed and run along positive axes, so both sides of a seam run the
  /// same way, as a two-dimensional Triangulation demands.
  class PanelChart : public dealii::ChartManifold<2, 3, 2>
  {
  public:
    explicit PanelChart(unsigned int panel);

    std::unique_ptr<dealii::Manifold<2, 3>> clone() const override;
    dealii::Point<2> pull_back(const dealii::Point<3> &point) const override;
    dealii::Point<3> push_forward(const dealii::Point<2> &chart) const override;
    dealii::DerivativeForm<1, 2, 3>
    push_forward_gradient(const dealii::Point<2> &chart) const override;

    /// push_forward() and its gradient from X and Y, which a cell's rows and columns share.
    Vector3 point(double X, double Y) const;
    std::array<Vector3, 2> tangents(double X, double Y) const;

    Vector3 centre, first, second;

  private:
    unsigned int panel;
  };

  constexpr unsigned int n_panels = 6;

  const PanelChart &chart_of(unsigned int panel);

  /// The panel that holds a point; on a seam, the first such.
  unsigned int panel_of(const Vector3 &point);

  /// Lambda: the area on the unit sphere for each unit of area in the chart.
  inline double area_element(const double X, const double Y)
  {
    const double rho_squared = 1 + X * X + Y * Y;
    return (1 + X * X) * (1 + Y * Y) / (rho_squared * std::sqrt(rho_squared));
  }
} // namespace rkdleg::internal
