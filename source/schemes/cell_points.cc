#include "schemes/cell_points.h"
#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  Grid::Grid(const Basis &basis, const std::vector<double> &xi, const std::vector<double> &eta)
      : xi(xi), eta(eta), values_x(basis.values_at(xi)), values_y(basis.values_at(eta)),
        slopes_x(basis.slopes_at(xi)), slopes_y(basis.slopes_at(eta))
  {
  }

  void Jet::evaluate(const Solution &solution, const unsigned int cell, const Component component,
                     const Grid &grid)
  {
    const Basis &basis = solution.problem.basis;
    const double *const modes = solution.modes(cell, component);
    for (std::vector<double> *part : {&value, &dx, &dy})
      part->resize(grid.size());
    basis.evaluate(modes, grid.values_x, grid.values_y, value.data());
    basis.evaluate(modes, grid.slopes_x, grid.values_y, dx.data());
    basis.evaluate(modes, grid.values_x, grid.slopes_y, dy.data());

    const double over_width = 1 / solution.mesh.address(cell).width();
    for (std::size_t q = 0; q < value.size(); ++q)
    {
      dx[q] *= over_width;
      dy[q] *= over_width;
    }
  }

  void Jet::divide_by(const Jet &other)
  {
    for (std::size_t q = 0; q < value.size(); ++q)
    {
      const double inverse = 1 / other.value[q];
      value[q] *= inverse;
      dx[q] = (dx[q] - value[q] * other.dx[q]) * inverse;
      dy[q] = (dy[q] - value[q] * other.dy[q]) * inverse;
    }
  }
} // namespace rkdleg::internal
