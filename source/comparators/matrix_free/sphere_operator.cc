#include "comparators/matrix_free/sphere_operator.h"
#include "base/unrolled.h"
#include "geometry/edge_point.h"
#include "mesh/cubed_sphere.h"
#include "space/cell_points.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/matrix_free/fe_evaluation.h>

namespace rkdleg::internal
{
  namespace
  {
    // Both integrate with the scheme's K + 2 Gauss-Lobatto points a direction.
    template <int degree>
    using CellEvaluator =
        dealii::FEEvaluation<2, degree, degree + 2, n_flow_components, double, Simd>;

    template <int degree>
    using FaceEvaluator =
        dealii::FEFaceEvaluation<2, degree, degree + 2, n_flow_components, double, Simd>;

    /// What the evaluators give and take at a point: a value for each component of U.
    using FlowTensor = dealii::Tensor<1, n_flow_components, Simd>;

    RKDLEG_INLINE Conserved<Simd> as_conserved(const FlowTensor &U)
    {
      return {U[lambda_h], {U[lambda_hu], U[lambda_hv]}};
    }

    /// Spare lanes repeat the first, in the tables as in the unknowns. deal.II would leave them at
    /// zero, and a user's flux or case would then be given numbers that are not finite.
    unsigned int lane_or_first(const unsigned int lane, const unsigned int n_filled)
    {
      return lane < n_filled ? lane : 0;
    }

    /// gather_evaluate() for values, with the spare lanes filled. On faces it also takes a fraction
    /// of that function's time to compile.
    template <typename Evaluator>
    void gather_values(Evaluator &evaluator, const SphereOperator::Vector &vector,
                       const unsigned int n_filled)
    {
      evaluator.read_dof_values(vector);
      Simd *const values = evaluator.begin_dof_values();
      for (unsigned int lane = n_filled; lane < n_lanes; ++lane)
        for (unsigned int i = 0; i < evaluator.dofs_per_cell; ++i)
          values[i][lane] = values[i][0];
      evaluator.evaluate(dealii::EvaluationFlags::values);
    }

    /// The solution's number of a cell that this rank owns. The two meshes have the same owners.
    unsigned int owned_index(const Solution &solution, const CellAddress &address)
    {
      std::array<double, 2> inside;
      const auto cell = solution.mesh.locate(address.position(0.5, 0.5).unit, inside);
      if (!cell || solution.mesh.address(*cell).level != 0)
        throw std::logic_error("The solution's mesh is not that of ChartMesh.");
      return *cell;
    }
  } // namespace

  // The loops.

  void SphereOperator::evaluate(const double time, const Vector &state, Vector &rate)
  {
    stage_time = time;
    data.loop(cell_loop, face_loop, &SphereOperator::on_boundary, this, rate, state,
              /*zero_dst_vector=*/true, Data::DataAccessOnFaces::values,
              Data::DataAccessOnFaces::values);
    rate.scale(inverse_mass);
  }

  template <int degree>
  void SphereOperator::on_cells(const Data &, Vector &rate, const Vector &state,
                                const Batches &batches)
  {
    constexpr unsigned int n_nodes = degree + 2, n_points = n_nodes * n_nodes;
    const std::vector<double> &weights = problem.space.basis.weights;
    const Simd gravity = problem.planet.gravity, one = 1.;
    const bool is_forced = !points_in_space.empty();
    std::array<ChartVector<Simd>, n_points> accelerations = {};

    CellEvaluator<degree> cells(data);
    for (unsigned int batch = batches.first; batch < batches.second; ++batch)
    {
      const CellPoint *const points = &cell_points[std::size_t{batch} * n_points];
      cells.reinit(batch);
      gather_values(cells, state, data.n_active_entries_per_cell_batch(batch));
      if (is_forced)
        find_accelerations(batch, accelerations.data());

      // The pressure is that of the surface's height over this mean, so a lake at rest has none.
      Simd mean_surface = 0.;
      for (unsigned int q = 0; q < n_points; ++q)
        mean_surface += weights[q % n_nodes] * weights[q / n_nodes] *
                        (depth_of(cells.get_value(q)[lambda_h], points[q].over_lambda) +
                         points[q].bottom.height);

      for (unsigned int q = 0; q < n_points; ++q)
      {
        const CellPoint &point = points[q];
        const Metric<Simd> metric(point.X, point.Y, point.over_rho);
        const Fluid<Simd> fluid(as_conserved(cells.get_value(q)), metric, point.over_lambda);
        const Simd eta = fluid.h + point.bottom.height - mean_surface;
        const Simd p = cell_pressure(fluid.h, eta, gravity);

        const VolumeFlux<Simd> flux = volume_flux(fluid, p, metric);
        dealii::Tensor<1, n_flow_components, dealii::Tensor<1, 2, Simd>> fluxes;
        fluxes[lambda_h][0] = flux.mass.x;
        fluxes[lambda_h][1] = flux.mass.y;
        fluxes[lambda_hu][0] = flux.xx;
        fluxes[lambda_hu][1] = fluxes[lambda_hv][0] = flux.xy;
        fluxes[lambda_hv][1] = flux.yy;
        cells.submit_gradient(fluxes, q);

        FlowTensor sources;
        const auto add = [&](const ChartVector<Simd> &source)
        {
          sources[lambda_hu] += source.x;
          sources[lambda_hv] += source.y;
        };
        add(geometric_source(fluid, point.spin, metric, one));
        add(bottom_source(eta, point.bottom.slope, metric, gravity, one));
        if (is_forced)
          add(acceleration_source(fluid.h, accelerations[q], metric));

        // on_faces() leaves out the cell's own pressure, since it does not know the mean surface.
        // The sides' points are among the cell's, so that integral is a source here.
        const ChartVector<double> &side = side_weights[q];
        add({-p * (metric.g11 * side.x + metric.g12 * side.y),
             -p * (metric.g12 * side.x + metric.g22 * side.y)});
        cells.submit_value(sources, q);
      }
      cells.integrate(dealii::EvaluationFlags::values | dealii::EvaluationFlags::gradients);
      cells.distribute_local_to_global(rate);
    }
  }

  template <int degree>
  void SphereOperator::on_faces(const Data &, Vector &rate, const Vector &state,
                                const Batches &batches)
  {
    constexpr unsigned int n_points = degree + 2;
    const double gravity = problem.planet.gravity;
    std::array<EdgeStates, n_points> states;
    std::array<Flux<Simd>, n_points> fluxes = {};

    // Each cell sees states and fluxes in the frame of its own outward normal.
    const auto trace_of = [](const FlowTensor &value, const FacePoint &point) -> TracePoint<Simd>
    {
      const Conserved<Simd> U = as_conserved(value);
      const auto [normal, tangential] = point.frame.to_side(velocity_of(U));
      return {{depth_of(U.mass, point.over_lambda), normal, tangential}, point.bottom};
    };
    const auto outflow_of = [&](const Flux<Simd> &whole, const Simd &depth, const FacePoint &point)
    {
      const Flux<Simd> flux = without_pressure(whole, depth, gravity);
      const auto [x, y] = point.frame.to_chart_times_length(flux.normal, flux.tangential);
      return FlowTensor({point.frame.length() * flux.mass, x, y});
    };

    FaceEvaluator<degree> inner(data, true), outer(data, false);
    for (unsigned int batch = batches.first; batch < batches.second; ++batch)
    {
      const std::size_t first = std::size_t{batch} * n_points;
      const FacePoint *const inner_points = &face_points[0][first];
      const FacePoint *const outer_points = &face_points[1][first];
      for (FaceEvaluator<degree> *const side : {&inner, &outer})
      {
        side->reinit(batch);
        gather_values(*side, state, data.n_active_entries_per_face_batch(batch));
      }

      for (unsigned int q = 0; q < n_points; ++q)
      {
        const TracePoint<Simd> own = trace_of(inner.get_value(q), inner_points[q]),
                               other = trace_of(outer.get_value(q), outer_points[q]);
        states[q] = {state_at_face(own, other), from_other_side(state_at_face(other, own))};
      }

      failure.guard(
          [&]
          { problem.flux->on_edges(n_points, states.data(), &weightings[first], fluxes.data()); });

      for (unsigned int q = 0; q < n_points; ++q)
      {
        inner.submit_value(-outflow_of(fluxes[q], states[q].inner.h, inner_points[q]), q);
        outer.submit_value(
            -outflow_of(from_other_side(fluxes[q]), states[q].outer.h, outer_points[q]), q);
      }
      for (FaceEvaluator<degree> *const side : {&inner, &outer})
      {
        side->integrate(dealii::EvaluationFlags::values);
        side->distribute_local_to_global(rate);
      }
    }
  }

  void SphereOperator::find_accelerations(const unsigned int batch,
                                          ChartVector<Simd> *const accelerations)
  {
    const std::size_t n_points = square(problem.space.basis.n_nodes);
    failure.guard(
        [&]
        {
          for (std::size_t q = 0; q < n_points; ++q)
          {
            const PointInSpace &point = points_in_space[batch * n_points + q];
            const Case::Batch forcing = problem.flow_case->forcing(point.position, stage_time);
            accelerations[q] = {problem.planet.radius * (forcing * point.gradients[0]),
                                problem.planet.radius * (forcing * point.gradients[1])};
          }
        });
  }

  // Between vectors and the modes of a solution.

  SphereOperator::Vector SphereOperator::zero_vector() const
  {
    Vector result;
    data.initialize_dof_vector(result);
    return result;
  }

  std::size_t SphereOperator::start_of(const unsigned int cell, const unsigned int component) const
  {
    AssertIndexRange(cell, first_unknowns.size());
    AssertIndexRange(component, n_flow_components);
    return first_unknowns[cell] + component * gauss.basis.n_modes;
  }

  void SphereOperator::set_modes(Vector &vector, const unsigned int cell,
                                 const unsigned int component, const double *modes) const
  {
    gauss.from_storage(modes, vector.begin() + start_of(cell, component));
  }

  void SphereOperator::get_modes(const Vector &vector, const unsigned int cell,
                                 const unsigned int component, double *modes) const
  {
    std::copy_n(vector.begin() + start_of(cell, component), gauss.basis.n_modes, modes);
    gauss.to_storage(modes);
  }

  double SphereOperator::mean(const Vector &vector, const unsigned int cell,
                              const unsigned int component) const
  {
    return gauss.basis.mean(vector.begin() + start_of(cell, component));
  }

  // The set-up.

  SphereOperator::SphereOperator(const Solution &solution)
      : problem(solution.problem), gauss(SpaceKind::gauss, problem.space.degree),
        mesh(solution.mesh.communicator(), solution.mesh.cells_per_edge()),
        dofs(mesh.triangulation())
  {
    Assert(problem.space.kind == SpaceKind::Q && problem.form == Form::balanced &&
               !problem.all_vertex_states,
           dealii::ExcNotImplemented());
    const unsigned int degree = problem.space.degree;
    dofs.distribute_dofs(dealii::FESystem<2>(
        dealii::FE_DGQArbitraryNodes<2>(dealii::QGauss<1>(degree + 1)), n_flow_components));

    Data::AdditionalData settings;
    settings.tasks_parallel_scheme = Data::AdditionalData::none;
    settings.mapping_update_flags = dealii::update_gradients | dealii::update_JxW_values;
    settings.mapping_update_flags_inner_faces = dealii::update_JxW_values;
    data.reinit(mesh.mapping(), dofs, dealii::AffineConstraints<double>(),
                dealii::QGaussLobatto<1>(degree + 2), settings);

    number_unknowns(solution);
    tabulate_cells(solution);
    tabulate_faces();

    // A face needs the ground of a neighbour that another rank may own, so it goes by a vector.
    Vector ground = zero_vector();
    for (unsigned int cell = 0; cell < first_unknowns.size(); ++cell)
    {
      set_modes(ground, cell, 0, solution.modes(cell, lambda));
      set_modes(ground, cell, 1, solution.modes(cell, lambda_b));
    }
    ground.update_ghost_values();

    unrolled<RKDLEG_MAX_DEGREE>(
        [&](const auto index)
        {
          constexpr int K = decltype(index)::value + 1;
          if (degree != K)
            return;
          tabulate_ground_on_faces<K>(ground);
          cell_loop = &SphereOperator::on_cells<K>;
          face_loop = &SphereOperator::on_faces<K>;
        });
  }

  void SphereOperator::number_unknowns(const Solution &solution)
  {
    const std::vector<double> &weights = gauss.basis.weights;
    const std::size_t n = weights.size();
    first_unknowns.resize(solution.mesh.n_owned_cells());
    inverse_mass = zero_vector();
    std::vector<dealii::types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        // A cell's unknowns follow each other, component by component, with x running fastest.
        const CellAddress address = mesh.address(cell);
        cell->get_dof_indices(indices);
        first_unknowns[owned_index(solution, address)] =
            inverse_mass.get_partitioner()->global_to_local(indices[0]);
        for (std::size_t i = 0; i < indices.size(); ++i)
        {
          AssertDimension(indices[i], indices[0] + i);
          inverse_mass(indices[i]) = 1 / (problem.planet.radius * square(address.width()) *
                                          weights[i % n] * weights[i / n % n]);
        }
      }
  }

  void SphereOperator::tabulate_cells(const Solution &solution)
  {
    const Basis &basis = problem.space.basis;
    const std::size_t n = basis.n_nodes, n_points = n * n;
    const double width = pi / 2 / solution.mesh.cells_per_edge();
    const auto at_end = [&](const std::size_t node)
    { return ((node == n - 1 ? 1 : 0) - (node == 0 ? 1 : 0)) / (basis.weights[node] * width); };
    for (std::size_t q = 0; q < n_points; ++q)
      side_weights.push_back({at_end(q % n), at_end(q / n)});

    const Vector3 spin =
        problem.planet.rotation_rate * problem.planet.radius * problem.flow_case->rotation_axis();
    const CellGrid grid(basis, basis.nodes, basis.nodes);
    GridFunction area, bottom;
    cell_points.resize(data.n_cell_batches() * n_points);
    points_in_space.resize(problem.flow_case->is_forced() ? cell_points.size() : 0);
    for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        const CellAddress address = mesh.address(data.get_cell_iterator(
            batch, lane_or_first(lane, data.n_active_entries_per_cell_batch(batch))));
        const unsigned int cell = owned_index(solution, address);
        area.evaluate(basis, solution.modes(cell, lambda), width, grid);
        bottom.evaluate(basis, solution.modes(cell, lambda_b), width, grid);
        bottom.divide_by(area);

        for (std::size_t q = 0; q < n_points; ++q)
        {
          const ChartPoint at(address, basis.nodes[q % n], basis.nodes[q / n]);
          const double rho = std::sqrt(1 + square(at.X) + square(at.Y));
          CellPoint &point = cell_points[batch * n_points + q];
          point.X[lane] = at.X;
          point.Y[lane] = at.Y;
          point.over_rho[lane] = 1 / rho;
          point.over_lambda[lane] = 1 / area.value[q];
          point.spin[lane] = rho * (spin * at.position);
          point.bottom.height[lane] = bottom.value[q];
          point.bottom.slope.x[lane] = bottom.dx[q];
          point.bottom.slope.y[lane] = bottom.dy[q];
          if (points_in_space.empty())
            continue;

          PointInSpace &in_space = points_in_space[batch * n_points + q];
          for (unsigned int d = 0; d < 3; ++d)
          {
            in_space.position[d][lane] = at.position[d];
            in_space.gradients[0][d][lane] = at.gradients[0][d];
            in_space.gradients[1][d][lane] = at.gradients[1][d];
          }
        }
      }
  }

  void SphereOperator::tabulate_faces()
  {
    const std::vector<double> &nodes = problem.space.basis.nodes;
    weightings.resize(data.n_inner_face_batches() * nodes.size());
    for (const bool is_inner : {true, false})
    {
      std::vector<FacePoint> &points = face_points[is_inner ? 0 : 1];
      points.reserve(weightings.size());
      for (unsigned int batch = 0; batch < data.n_inner_face_batches(); ++batch)
      {
        const auto address_of = [&](const unsigned int lane, const bool of_inner)
        {
          const unsigned int n_filled = data.n_active_entries_per_face_batch(batch);
          return mesh.address(
              data.get_face_iterator(batch, lane_or_first(lane, n_filled), of_inner).first);
        };

        // deal.II's faces 0 and 1 are the ends of a cell in x, and 2 and 3 those in y. All lanes
        // have the same one, and both of its cells count its points as their coordinate grows.
        const unsigned int face = data.get_face_iterator(batch, 0, is_inner).second;
        const unsigned int direction = face / 2, side = side_at_end(direction, face % 2);
        for (const double node : nodes)
        {
          std::array<double, 2> inside = {node, node};
          inside[direction] = face % 2;
          Simd X = 0., Y = 0.;
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
          {
            const CellAddress address = address_of(lane, is_inner);
            const EdgePoint at(address, side, inside);
            X[lane] = at.X;
            Y[lane] = at.Y;
            if (!is_inner)
              continue;

            const bool on_seam = address.panel != address_of(lane, false).panel;
            const auto [ratio, axis] = weighting_of(at.weighting_chart(at.normal, on_seam));
            Weighting<Simd> &weighting = weightings[points.size()];
            weighting.ratio[lane] = ratio;
            weighting.axis.x[lane] = axis.x;
            weighting.axis.y[lane] = axis.y;
          }
          const Simd over_rho = 1. / std::sqrt(1. + X * X + Y * Y),
                     secant = std::sqrt(1. + square(direction == 0 ? X : Y));
          points.push_back({SideFrame<Simd>(side, X, Y, over_rho, secant), 0., 0.});
        }
      }
    }
  }

  template <int degree>
  void SphereOperator::tabulate_ground_on_faces(const Vector &ground)
  {
    for (const bool is_inner : {true, false})
    {
      FaceEvaluator<degree> faces(data, is_inner);
      auto point = face_points[is_inner ? 0 : 1].begin();
      for (unsigned int batch = 0; batch < data.n_inner_face_batches(); ++batch)
      {
        faces.reinit(batch);
        gather_values(faces, ground, data.n_active_entries_per_face_batch(batch));
        for (unsigned int q = 0; q < faces.n_q_points; ++q, ++point)
        {
          point->over_lambda = 1. / faces.get_value(q)[0];
          point->bottom = faces.get_value(q)[1] * point->over_lambda;
        }
      }
    }
  }
} // namespace rkdleg::internal
