// What the workers of MeshWorker::mesh_loop() read from, and write to.
#pragma once

#include "comparators/reference/weak_form.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_interface_values.h>

namespace rkdleg::internal::reference
{
  using Cell = Dofs::active_cell_iterator;
  using Values = dealii::FEValuesBase<2, 3>;

  struct Scratch
  {
    Scratch(const dealii::Mapping<2, 3> &mapping, const dealii::FiniteElement<2, 3> &element,
            const unsigned int n_points)
        : lagrange(element.degree + 1), cell(mapping, element, dealii::QGaussLobatto<2>(n_points),
                                             everywhere | dealii::update_gradients),
          nodal(mapping, lagrange, dealii::QGaussLobatto<2>(n_points), dealii::update_gradients),
          side(mapping, element, dealii::QGaussLobatto<1>(n_points),
               everywhere | dealii::update_normal_vectors),
          face(mapping, element, dealii::QGaussLobatto<1>(n_points),
               everywhere | dealii::update_normal_vectors)
    {
    }

    Scratch(const Scratch &other)
        : Scratch(other.cell.get_mapping(), other.cell.get_fe(), other.side.n_quadrature_points)
    {
    }

    const dealii::UpdateFlags everywhere =
        dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values;

    /// Its support points are the quadrature points.
    dealii::FE_DGQ<2, 3> lagrange;

    dealii::FEValues<2, 3> cell, nodal;
    dealii::FEFaceValues<2, 3> side;
    dealii::FEInterfaceValues<2, 3> face;
  };

  /// What a worker found: terms of the equations, by the unknown, and spokes by their vertex.
  struct Findings
  {
    std::vector<std::pair<dealii::types::global_dof_index, std::vector<double>>> terms;
    std::vector<std::pair<unsigned int, Spoke>> spokes;
  };

  /// A cell's equations, for each of its shape functions.
  class Residual
  {
  public:
    Residual(const Cell &cell, const unsigned int n_equations, Findings &findings)
        : terms(findings.terms), first(terms.size())
    {
      std::vector<dealii::types::global_dof_index> indices(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(indices);
      for (const dealii::types::global_dof_index index : indices)
        terms.emplace_back(index, std::vector<double>(n_equations));
    }

    /// Adds at point q what is tested with the shape functions' values.
    void add(const Values &values, const unsigned int q, const Metric &metric, const double mass,
             const Vector3 &momentum)
    {
      const std::array<double, 3> source = {mass, momentum * metric.duals[0],
                                            momentum * metric.duals[1]};
      for (const unsigned int i : values.dof_indices())
        for (unsigned int c = 0; c < 3; ++c)
          terms[first + i].second[c] += source[c] * values.shape_value(i, q) * values.JxW(q);
    }

    /// The same for their gradients.
    void add(const Values &values, const unsigned int q, const std::array<Vector3, 3> &fluxes)
    {
      for (const unsigned int i : values.dof_indices())
        for (unsigned int c = 0; c < 3; ++c)
          terms[first + i].second[c] += fluxes[c] * values.shape_grad(i, q) * values.JxW(q);
    }

    /// Likewise for the tracers.
    void add_tracers(const Values &values, const unsigned int q, const double sign,
                     const std::vector<double> &gains)
    {
      for (unsigned int k = 0; k < gains.size(); ++k)
        for (const unsigned int i : values.dof_indices())
          terms[first + i].second[n_flow_components + k] +=
              sign * gains[k] * values.shape_value(i, q) * values.JxW(q);
    }

    void add_tracers(const Values &values, const unsigned int q, const std::vector<Vector3> &fluxes)
    {
      for (unsigned int k = 0; k < fluxes.size(); ++k)
        for (const unsigned int i : values.dof_indices())
          terms[first + i].second[n_flow_components + k] +=
              fluxes[k] * values.shape_grad(i, q) * values.JxW(q);
    }

  private:
    decltype(Findings::terms) &terms;
    std::size_t first;
  };
} // namespace rkdleg::internal::reference
