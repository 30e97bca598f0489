#include "state/poisson.h"
#include "base/compatibility.h"
#include "geometry/panel_chart.h"
#include "mesh/cubed_sphere.h"
#include "state/solution.h"

#include <rkdleg/base/errors.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

namespace rkdleg::internal
{
  namespace trilinos = dealii::TrilinosWrappers;

  namespace
  {
    /// A quadrature point of a cell.
    struct Node
    {
      unsigned int qx, qy;

      /// The share of the unit sphere's area.
      double area;

      /// The gradients of the cell's own coordinates.
      std::array<Vector3, 2> gradients;
    };
  } // namespace

  struct PoissonSolver::System
  {
    System(const CubedSphere &mesh, const Basis &basis);

    /// In the order of the nodes.
    std::vector<dealii::types::global_dof_index> unknowns_of(unsigned int cell) const;
    std::vector<Node> nodes_of(unsigned int cell) const;

    /// Calls visit(node, gradient) for each basis function whose gradient at a node is not zero,
    /// twice for the node's own.
    template <typename Visit>
    void each_gradient(const Node &node, const Visit &visit) const
    {
      for (unsigned int k = 0; k < n_nodes; ++k)
      {
        visit(node.qy * n_nodes + k,
              basis.differentiation[node.qx * n_nodes + k] * node.gradients[0]);
        visit(k * n_nodes + node.qx,
              basis.differentiation[node.qy * n_nodes + k] * node.gradients[1]);
      }
    }

    void stiffness(unsigned int cell, dealii::FullMatrix<double> &local) const;
    void five_point_stencil(unsigned int cell, dealii::FullMatrix<double> &local) const;
    void assemble(trilinos::SparseMatrix &result,
                  void (System::*local_matrix)(unsigned int, dealii::FullMatrix<double> &)
                      const) const;

    const CubedSphere &mesh;
    const Basis &basis;
    const unsigned int n_nodes;
    std::vector<unsigned int> hierarchic;
    dealii::DoFHandler<2> dofs;
    dealii::IndexSet relevant;
    dealii::AffineConstraints<double> hanging;
    trilinos::SparseMatrix matrix, stencil;
    trilinos::PreconditionAMG multigrid;
  };

  PoissonSolver::System::System(const CubedSphere &mesh, const Basis &basis)
      : mesh(mesh), basis(basis), n_nodes(basis.n_nodes),
        hierarchic(dealii::FETools::lexicographic_to_hierarchic_numbering<2>(n_nodes - 1)),
        dofs(mesh.triangulation())
  {
    dofs.distribute_dofs(dealii::FE_Q<2>(n_nodes - 1));
    relevant = dealii::DoFTools::extract_locally_relevant_dofs(dofs);
    compatibility::reinit_constraints(hanging, dofs.locally_owned_dofs(), relevant);
    dealii::DoFTools::make_hanging_node_constraints(dofs, hanging);
    hanging.close();
    assemble(matrix, &System::stiffness);
    assemble(stencil, &System::five_point_stencil);

    trilinos::PreconditionAMG::AdditionalData settings;
    settings.aggregation_threshold = 0.04;
    settings.smoother_sweeps = 3;
    multigrid.initialize(stencil, settings);
  }

  std::vector<dealii::types::global_dof_index>
  PoissonSolver::System::unknowns_of(const unsigned int index) const
  {
    const CubedSphere::Cell cell = mesh.cell(index);
    std::vector<dealii::types::global_dof_index> own(hierarchic.size()), ordered(own);
    dealii::DoFHandler<2>::active_cell_iterator(&mesh.triangulation(), cell->level(), cell->index(),
                                                &dofs)
        ->get_dof_indices(own);
    for (unsigned int q = 0; q < own.size(); ++q)
      ordered[q] = own[hierarchic[q]];
    return ordered;
  }

  std::vector<Node> PoissonSolver::System::nodes_of(const unsigned int cell) const
  {
    const CellAddress address = mesh.address(cell);
    const PanelChart &chart = chart_of(address.panel);
    const auto [X, Y] = GnomonicGrid(address, basis.nodes, basis.nodes);
    std::vector<Node> nodes(hierarchic.size());
    for (unsigned int q = 0; q < nodes.size(); ++q)
    {
      const unsigned int qx = q % n_nodes, qy = q / n_nodes;
      const auto [along_x, along_y] = chart.tangents(X[qx], Y[qy]);
      const double scale = area_element(X[qx], Y[qy]) * address.width();
      const Vector3 normal = chart.point(X[qx], Y[qy]) / scale;
      nodes[q] = {
          qx,
          qy,
          basis.weights[qx] * basis.weights[qy] * scale * address.width(),
          {dealii::cross_product_3d(along_y, normal), dealii::cross_product_3d(normal, along_x)}};
    }
    return nodes;
  }

  void PoissonSolver::System::stiffness(const unsigned int cell,
                                        dealii::FullMatrix<double> &local) const
  {
    for (const Node &node : nodes_of(cell))
      each_gradient(node,
                    [&](const unsigned int i, const Vector3 &test)
                    {
                      each_gradient(node, [&](const unsigned int j, const Vector3 &trial)
                                    { local(i, j) += node.area * (test * trial); });
                    });
  }

  /// Finite differences between the nodes have the spectrum of the elements, within a factor that
  /// depends on neither mesh nor degree, and suit multigrid. A little mass makes them regular.
  void PoissonSolver::System::five_point_stencil(const unsigned int cell,
                                                 dealii::FullMatrix<double> &local) const
  {
    for (const Node &node : nodes_of(cell))
    {
      const unsigned int i = node.qy * n_nodes + node.qx;
      local(i, i) += 0.1 * node.area;
      for (const unsigned int d : {0, 1})
        if (const unsigned int q = d == 0 ? node.qx : node.qy, j = i + (d == 0 ? 1 : n_nodes);
            q + 1 < n_nodes)
        {
          const double link = node.area * node.gradients[d].norm_square() /
                              (basis.weights[q] * (basis.nodes[q + 1] - basis.nodes[q]));
          local(i, i) += link;
          local(j, j) += link;
          local(i, j) -= link;
          local(j, i) -= link;
        }
    }
  }

  void PoissonSolver::System::assemble(trilinos::SparseMatrix &result,
                                       void (System::*local_matrix)(unsigned int,
                                                                    dealii::FullMatrix<double> &)
                                           const) const
  {
    // Only the stencil has zeros, and they are the same in every cell.
    dealii::FullMatrix<double> local(hierarchic.size());
    dealii::Table<2, bool> couples(local.m(), local.n());
    couples.fill(true);
    if (local_matrix == &System::five_point_stencil)
      for (unsigned int i = 0; i < local.m(); ++i)
        for (unsigned int j = 0; j < local.n(); ++j)
          couples(i, j) =
              i == j || i + 1 == j || j + 1 == i || i + n_nodes == j || j + n_nodes == i;

    trilinos::SparsityPattern pattern(dofs.locally_owned_dofs(), dofs.locally_owned_dofs(),
                                      relevant, mesh.communicator());
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      hanging.add_entries_local_to_global(unknowns_of(cell), pattern, false, couples);
    pattern.compress();
    result.reinit(pattern);

    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
    {
      local = 0;
      (this->*local_matrix)(cell, local);
      hanging.distribute_local_to_global(local, unknowns_of(cell), result);
    }
    result.compress(dealii::VectorOperation::add);
  }

  PoissonSolver::PoissonSolver(const CubedSphere &mesh, const Basis &basis)
      : system(std::make_unique<System>(mesh, basis))
  {
  }

  PoissonSolver::~PoissonSolver() = default;

  std::vector<double> PoissonSolver::potential_of(const std::vector<Vector3> &field)
  {
    const System &s = *system;
    const MPI_Comm communicator = s.mesh.communicator();
    trilinos::MPI::Vector load(s.dofs.locally_owned_dofs(), communicator), solution(load);
    dealii::Vector<double> local(s.hierarchic.size());
    const Vector3 *value = field.data();
    double size = 0;
    for (unsigned int cell = 0; cell < s.mesh.n_owned_cells(); ++cell)
    {
      local = 0;
      for (const Node &node : s.nodes_of(cell))
      {
        s.each_gradient(node, [&](const unsigned int i, const Vector3 &test)
                        { local[i] += node.area * (test * *value); });
        ++value;
      }
      size += local.norm_sqr();
      s.hanging.distribute_local_to_global(local, s.unknowns_of(cell), load);
    }
    load.compress(dealii::VectorOperation::add);

    // The tolerance goes by the cells' loads, since their sum is round-off for a field without
    // divergence.
    const double tolerance = 1e-11 * std::sqrt(dealii::Utilities::MPI::sum(size, communicator));
    dealii::SolverControl control(1000, tolerance);
    try
    {
      if (load.l2_norm() > tolerance)
        trilinos::SolverCG(control).solve(s.matrix, solution, load, s.multigrid);
    }
    catch (const dealii::ExcOutOfMemory &)
    {
      throw;
    }
    catch (const dealii::ExceptionBase &)
    {
      throw RunError(
          "The elliptic solve does not converge. Check that the winds are finite and smooth.");
    }
    iterations = load.l2_norm() > tolerance ? control.last_step() : 0;
    s.hanging.distribute(solution);

    trilinos::MPI::Vector ghosted(s.dofs.locally_owned_dofs(), s.relevant, communicator);
    ghosted = solution;
    std::vector<double> potential;
    potential.reserve(field.size());
    for (unsigned int cell = 0; cell < s.mesh.n_owned_cells(); ++cell)
      for (const auto unknown : s.unknowns_of(cell))
        potential.push_back(std::as_const(ghosted)(unknown));
    const double mean = mean_of(potential);
    for (double &entry : potential)
      entry -= mean;
    return potential;
  }

  double PoissonSolver::mean_of(const std::vector<double> &values) const
  {
    double sum = 0, area = 0;
    const double *value = values.data();
    for (unsigned int cell = 0; cell < system->mesh.n_owned_cells(); ++cell)
      for (const Node &node : system->nodes_of(cell))
      {
        sum += node.area * *value++;
        area += node.area;
      }
    const MPI_Comm communicator = system->mesh.communicator();
    return dealii::Utilities::MPI::sum(sum, communicator) /
           dealii::Utilities::MPI::sum(area, communicator);
  }
} // namespace rkdleg::internal
