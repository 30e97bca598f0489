#include "state/solution.h"
#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  Solution::Solution(const CubedSphere &mesh, const Problem &problem) : mesh(mesh), problem(problem)
  {
    resize();
  }

  void Solution::resize()
  {
    numbers.resize(mesh.n_owned_cells() * numbers_per_cell());
    highest.assign(problem.tracks_highest ? mesh.n_owned_cells() : 0, {});
  }

  double Solution::mass(const unsigned int component) const
  {
    long double sum = 0; // so that its rounding stays below the drift
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      sum += mean(cell, component) * square(mesh.address(cell).width());
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_LONG_DOUBLE, MPI_SUM, mesh.communicator());
    return static_cast<double>(sum) * square(problem.planet.radius);
  }

  bool Solution::has_water() const
  {
    bool is_wet = false;
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      for (unsigned int q = 0; q < problem.basis.n_modes; ++q)
        is_wet |= modes(cell, lambda_h)[q] > problem.dry_depth * modes(cell, lambda)[q];
    return dealii::Utilities::MPI::logical_or(is_wet, mesh.communicator());
  }

  NodalValues Solution::bottom_at_nodes(const unsigned int cell) const
  {
    const Basis &basis = problem.basis;
    const unsigned int n = basis.n_nodes;
    NodalValues bottom, area;
    if (problem.form == Form::published)
    {
      for (unsigned int q = 0; q < n * n; ++q)
        bottom[q] = problem.flow_case->bottom(
            mesh.address(cell).position(basis.nodes[q % n], basis.nodes[q / n]));
      return bottom;
    }
    if (problem.is_nodal())
    {
      std::transform(modes(cell, lambda_b), modes(cell, lambda_b) + basis.n_modes,
                     modes(cell, lambda), bottom.begin(), std::divides<>());
      return bottom;
    }
    basis.evaluate(modes(cell, lambda_b), basis.values, basis.values, bottom.data());
    basis.evaluate(modes(cell, lambda), basis.values, basis.values, area.data());
    for (unsigned int q = 0; q < n * n; ++q)
      bottom[q] /= area[q];
    return bottom;
  }

  NodalValues Solution::at_working_nodes(const unsigned int cell,
                                         const unsigned int component) const
  {
    const Basis &basis = problem.basis;
    NodalValues values;
    if (problem.gauss)
      problem.gauss->from_modes(modes(cell, component), values.data());
    else
      basis.evaluate(modes(cell, component), basis.values, basis.values, values.data());
    return values;
  }

  NodalValues Solution::bottom_at_working_nodes(const unsigned int cell) const
  {
    if (!problem.gauss)
      return bottom_at_nodes(cell);
    NodalValues bottom = at_working_nodes(cell, lambda_b);
    const NodalValues area = at_working_nodes(cell, lambda);
    for (unsigned int q = 0; q < problem.basis.n_modes; ++q)
      bottom[q] /= area[q];
    return bottom;
  }

  void Solution::get_unknowns(const dealii::ArrayView<double> &unknowns) const
  {
    AssertDimension(unknowns.size(),
                    std::size_t{mesh.n_owned_cells()} * problem.unknowns_per_cell());
    double *next = unknowns.data();
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      for (unsigned int c = 0; c < problem.n_unknown_components(); ++c)
        next = std::copy_n(modes(cell, component_of_unknown(c)), problem.unknown_modes(), next);
  }

  void Solution::set_unknowns(const dealii::ArrayView<const double> &unknowns)
  {
    AssertDimension(unknowns.size(),
                    std::size_t{mesh.n_owned_cells()} * problem.unknowns_per_cell());
    const double *next = unknowns.data();
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      for (unsigned int c = 0; c < problem.n_unknown_components();
           ++c, next += problem.unknown_modes())
        std::copy_n(next, problem.unknown_modes(), modes(cell, component_of_unknown(c)));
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
