#include "state/solution.h"

#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  Solution::Solution(const CubedSphere &mesh, const Problem &problem)
      : CellModes(problem), mesh(mesh)
  {
    resize();
  }

  Solution::Solution(const CubedSphere &mesh, const Problem &problem, const Solution &other)
      : CellModes(problem), mesh(mesh), memories(other.memories), accounts(other.accounts),
        classes(other.classes), n_classes(other.n_classes)
  {
    numbers = other.numbers;
  }

  void Solution::resize()
  {
    numbers.resize(mesh.n_owned_cells() * numbers_per_cell());
    accounts.assign(mesh.n_owned_cells() * n_accounts(), 0.);
    drop_classes();
    forget();
  }

  void Solution::drop_classes()
  {
    classes.assign(mesh.n_owned_cells(), 0);
    n_classes = 1;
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
    const unsigned int account = component == lambda_h ? 0 : 1 + component - first_tracer;
    long double sum = 0; // so that its rounding stays below the drift
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      sum +=
          (mean(cell, component) + accounts_of(cell)[account]) * square(mesh.address(cell).width());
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
    return CellModes::bottom_at_nodes(cell, mesh.address(cell), basis);
  }

  NodalValues CellModes::bottom_at_nodes(const unsigned int cell, const CellAddress &address,
                                         const Basis &basis) const
  {
    const unsigned int n = basis.n_nodes;
    NodalValues bottom, area;
    if (problem.form == Form::published)
    {
      for (unsigned int q = 0; q < n * n; ++q)
        bottom[q] =
            problem.flow_case->bottom(address.position(basis.nodes[q % n], basis.nodes[q / n]));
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

  void Solution::get_unknowns(const unsigned int cell, double *unknowns) const
  {
    for (unsigned int c = 0; c < problem.n_unknown_components(); ++c)
      unknowns =
          std::copy_n(modes(cell, component_of_unknown(c)), problem.unknown_modes(), unknowns);
  }

  void Solution::set_unknowns(const unsigned int cell, const double *unknowns)
  {
    for (unsigned int c = 0; c < problem.n_unknown_components();
         ++c, unknowns += problem.unknown_modes())
      std::copy_n(unknowns, problem.unknown_modes(), modes(cell, component_of_unknown(c)));
  }

  void Solution::get_unknowns(const dealii::ArrayView<double> &unknowns) const
  {
    const std::size_t per_cell = problem.unknowns_per_cell();
    AssertDimension(unknowns.size(), mesh.n_owned_cells() * per_cell);
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      get_unknowns(cell, &unknowns[cell * per_cell]);
  }

  void Solution::set_unknowns(const dealii::ArrayView<const double> &unknowns)
  {
    const std::size_t per_cell = problem.unknowns_per_cell();
    AssertDimension(unknowns.size(), mesh.n_owned_cells() * per_cell);
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      set_unknowns(cell, &unknowns[cell * per_cell]);
    std::fill(accounts.begin(), accounts.end(), 0.);
  }

  Wetness wetness_of(const CellModes &cells, const unsigned int cell)
  {
    const Problem &problem = cells.problem;
    if (!problem.limiter)
      return Wetness::smooth;
    const NodalDepths depths(problem, cells.modes(cell));
    if (!depths.is_troubled)
      return Wetness::smooth;
    return std::any_of(depths.h.begin(), depths.h.begin() + problem.space.storage.n_modes,
                       [&](const double h) { return h > problem.dry_depth(); })
               ? Wetness::shore
               : Wetness::dry;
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
