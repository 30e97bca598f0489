#include "space/cell_points.h"

namespace rkdleg::internal
{
  void CellGrid::move_to(const Basis &basis, const std::vector<double> &new_xi,
                         const std::vector<double> &new_eta)
  {
    xi = new_xi;
    eta = new_eta;
    basis.tabulate(xi, values_x, slopes_x);
    basis.tabulate(eta, values_y, slopes_y);
  }

  void GridFunction::evaluate(const Basis &basis, const double *modes, const double width,
                              const CellGrid &grid)
  {
    for (std::vector<double> *part : {&value, &dx, &dy})
      part->resize(grid.size());
    basis.evaluate(modes, grid.values_x, grid.values_y, value.data());
    basis.evaluate(modes, grid.slopes_x, grid.values_y, dx.data());
    basis.evaluate(modes, grid.values_x, grid.slopes_y, dy.data());

    const double over_width = 1 / width;
    for (std::size_t q = 0; q < value.size(); ++q)
    {
      dx[q] *= over_width;
      dy[q] *= over_width;
    }
  }

  void GridFunction::divide_by(const GridFunction &other)
  {
    for (std::size_t q = 0; q < value.size(); ++q)
    {
      const Sloped<double> ratio = (*this)[q] / other[q];
      value[q] = ratio.value;
      dx[q] = ratio.dx;
      dy[q] = ratio.dy;
    }
  }

  void GnomonicGrid::move_to(const CellAddress &address, const std::vector<double> &xi,
                             const std::vector<double> &eta)
  {
    X = xi;
    Y = eta;
    for (double &x : X)
      x = std::tan(address.x(x));
    for (double &y : Y)
      y = std::tan(address.y(y));
  }
} // namespace rkdleg::internal
