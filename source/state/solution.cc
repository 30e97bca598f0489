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
    forget();
  }

  void Solution::forget()
  {
    for (const Field field : problem.remembered)
      memories[field].assign(mesh.n_owned_cells(), {});
    if (memories.count(Field::arrival_time) > 0)
      memories[departure_memory].assign(mesh.n_owned_cells(), {});
    if (problem.remembers_ground)
      for (const Field field : {ground_memory, sea_memory})
        memories[field].assign(mesh.n_owned_cells(), {});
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
      for (unsigned int q = 0; q < problem.space.storage.n_modes; ++q)
        is_wet |= modes(cell, lambda_h)[q] > problem.dry_depth() * modes(cell, lambda)[q];
    return dealii::Utilities::MPI::logical_or(is_wet, mesh.communicator());
  }

  NodalValues Solution::bottom_at_nodes(const unsigned int cell, const Basis &basis) const
  {
    const unsigned int n = basis.n_nodes;
    NodalValues bottom, area;
    if (problem.form == Form::published)
    {
      for (unsigned int q = 0; q < n * n; ++q)
        bottom[q] = problem.flow_case->bottom(
            mesh.address(cell).position(basis.nodes[q % n], basis.nodes[q / n]));
      return bottom;
    }
    const Basis &storage = problem.space.storage;
    if (basis.kind == problem.space.kind)
    {
      bottom = problem.space.at_nodes(modes(cell, lambda_b));
      area = problem.space.at_nodes(modes(cell, lambda));
    }
    else
    {
      storage.evaluate(modes(cell, lambda_b), storage.values, storage.values, bottom.data());
      storage.evaluate(modes(cell, lambda), storage.values, storage.values, area.data());
    }
    for (unsigned int q = 0; q < n * n; ++q)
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

  NodalDepths::NodalDepths(const Problem &problem, const double *modes)
  {
    const Basis &basis = problem.space.storage;
    const std::size_t n = basis.n_modes;
    NodalValues surface;
    for (std::size_t q = 0; q < n; ++q)
    {
      h[q] = modes[lambda_h * n + q] * (1 / modes[lambda * n + q]); // rounded as in the kernel
      b[q] = modes[lambda_b * n + q] / modes[lambda * n + q];
      surface[q] = h[q] + b[q];
    }
    const CellShape<double> shape(h.data(), surface.data(), basis.n_nodes,
                                  basis.to_legendre.data());
    is_troubled = problem.allows_dry_land() &&
                  (shape.above_shore(problem.dry_depth()) <= 0 ||
                   shape.roughness > quiet_share * roughness_threshold(basis.degree));
  }
} // namespace rkdleg::internal
