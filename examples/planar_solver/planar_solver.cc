// The LEG flux in a planar MatrixFree solver that has none of rkdleg's mesh. A vortex drifts across
// a periodic square, and the program prints the error on three meshes.
#include <rkdleg/flux/leg.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/matrix_free/fe_evaluation.h>

#include <cstdio>

using namespace dealii;
using rkdleg::Simd; // always name it: deal.II's default may have one lane

constexpr int degree = 3;
constexpr double gravity = 1, half_side = 8;

using Data = MatrixFree<2, double, Simd>;
using Cells = FEEvaluation<2, degree, degree + 1, 3, double, Simd>;
using Faces = FEFaceEvaluation<2, degree, degree + 1, 3, double, Simd>;
using Unknowns = LinearAlgebra::distributed::Vector<double>;
using Batches = std::pair<unsigned int, unsigned int>;
using Conserved = Tensor<1, 3, Simd>; // h, hu, hv

Conserved vortex(const Point<2, Simd> &point, const double time)
{
  const Simd x = point[0] - 0.4 * time, y = point[1] - 0.2 * time;
  const Simd spin = 0.3 * std::exp(0.5 * (1. - x * x - y * y)),
             h = 1. - spin * spin / (2 * gravity);
  return Conserved({h, h * (0.4 - spin * y), h * (0.2 + spin * x)});
}

void on_cells(const Data &data, Unknowns &rate, const Unknowns &state, const Batches &batches)
{
  Cells cells(data);
  for (unsigned int batch = batches.first; batch < batches.second; ++batch)
  {
    cells.reinit(batch);
    cells.gather_evaluate(state, EvaluationFlags::values);
    for (const unsigned int q : cells.quadrature_point_indices())
    {
      const Conserved U = cells.get_value(q);
      Tensor<1, 3, Tensor<1, 2, Simd>> flux;
      for (unsigned int d = 0; d < 2; ++d)
      {
        for (unsigned int c = 0; c < 3; ++c)
          flux[c][d] = U[c] * U[1 + d] / U[0];
        flux[1 + d][d] += rkdleg::pressure(U[0], gravity);
      }
      cells.submit_gradient(flux, q);
    }
    cells.integrate_scatter(EvaluationFlags::gradients, rate);
  }
}

void on_faces(const Data &data, Unknowns &rate, const Unknowns &state, const Batches &batches)
{
  const rkdleg::Leg leg({gravity, 0.2});
  Faces inner(data, true), outer(data, false);
  for (unsigned int batch = batches.first; batch < batches.second; ++batch)
  {
    for (Faces *side : {&inner, &outer})
    {
      side->reinit(batch);
      side->gather_evaluate(state, EvaluationFlags::values);
    }
    for (const unsigned int q : inner.quadrature_point_indices())
    {
      // The functor works in the frame of the edge. Square cells have the default weighting.
#if DEAL_II_VERSION_GTE(9, 6, 0)
      const auto outward = inner.normal_vector(q);
#else
      const auto outward = inner.get_normal_vector(q);
#endif
      const rkdleg::Direction<Simd> n = {outward[0], outward[1]};
      const auto on_edge = [&](const Conserved &U) {
        return to_frame(n, {U[0], U[1] / U[0], U[2] / U[0]});
      };
      const auto [mass, normal, along] =
          leg(on_edge(inner.get_value(q)), on_edge(outer.get_value(q)), {});
      const Conserved flux({mass, normal * n.x - along * n.y, normal * n.y + along * n.x});
      inner.submit_value(-flux, q);
      outer.submit_value(flux, q);
    }
    for (Faces *side : {&inner, &outer})
      side->integrate_scatter(EvaluationFlags::values, rate);
  }
}

/// The integrals of a function of the position times each shape function.
template <typename Function>
Unknowns moments(const Data &data, const Function &function)
{
  Unknowns result;
  data.initialize_dof_vector(result);
  Cells cells(data);
  for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
  {
    cells.reinit(batch);
    for (const unsigned int q : cells.quadrature_point_indices())
      cells.submit_value(function(cells.quadrature_point(q)), q);
    cells.integrate_scatter(EvaluationFlags::values, result);
  }
  return result;
}

double error_on(const unsigned int n)
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, n, -half_side, half_side, true);
  std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>> pairs;
  for (const unsigned int d : {0, 1})
    GridTools::collect_periodic_faces(mesh, 2 * d, 2 * d + 1, d, pairs);
  mesh.add_periodicity(pairs);

  // With the nodes at the Gauss points, the mass matrix is diagonal.
  const QGauss<1> rule(degree + 1);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FESystem<2>(FE_DGQArbitraryNodes<2>(rule), 3));
  Data::AdditionalData settings;
  settings.tasks_parallel_scheme = Data::AdditionalData::none;
  settings.mapping_update_flags = update_gradients | update_JxW_values | update_quadrature_points;
  settings.mapping_update_flags_inner_faces = update_JxW_values | update_normal_vectors;
  Data data;
  data.reinit(MappingQ<2>(1), dofs, AffineConstraints<double>(), rule, settings);

  Unknowns inverse_mass = moments(data, [](const auto &) { return Conserved({1., 1., 1.}); });
  for (double &entry : inverse_mass)
    entry = 1 / entry;
  const auto exact_at = [&](const double time)
  {
    Unknowns values = moments(data, [&](const auto &point) { return vortex(point, time); });
    values.scale(inverse_mass);
    return values;
  };

  // Until time 1, by the SSP Runge-Kutta method of order 3.
  Unknowns state = exact_at(0), rate = state;
  const unsigned int n_steps = 4 * n;
  for (unsigned int step = 0; step < n_steps; ++step)
  {
    const Unknowns start = state;
    for (const double share : {1., 1. / 4, 2. / 3})
    {
      data.loop<Unknowns, Unknowns>(
          on_cells, on_faces, [](auto &&...) {}, rate, state, true);
      rate.scale(inverse_mass);
      state.add(1. / n_steps, rate);
      state.sadd(share, 1 - share, start);
    }
  }
  state -= exact_at(1);
  return state.l2_norm() / std::sqrt(state.size());
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::printf("%u lanes\n", rkdleg::n_lanes);
  for (const unsigned int n : {16, 32, 64})
    std::printf("N = %u: error %.3e\n", n, error_on(n));
}
