#pragma once

#include "state/memory_fields.h"
#include "state/problem.h"

#include <rkdleg/geometry/cell_address.h>

#include <deal.II/base/array_view.h>

namespace rkdleg::internal
{
  class CubedSphere;

  /// The modes of this rank's cells, in a plain layout that all but the time loop work on.
  struct Solution
  {
    Solution(const CubedSphere &mesh, const Problem &problem);

    /// Makes room for the cells that the mesh has now, and forgets the highest surface.
    void resize();

    std::size_t numbers_per_cell() const
    {
      return std::size_t{problem.n_components()} * problem.basis.n_modes;
    }

    /// A cell's components follow each other.
    double *modes(const unsigned int cell, const unsigned int component = 0)
    {
      return &numbers[start_of(cell, component)];
    }
    const double *modes(const unsigned int cell, const unsigned int component = 0) const
    {
      return &numbers[start_of(cell, component)];
    }

    /// Over the cell's own square.
    double mean(const unsigned int cell, const unsigned int component) const
    {
      return problem.basis.mean(modes(cell, component));
    }

    /// The volume of the fluid in m^3 or, for a tracer's component, the integral of h q. All ranks
    /// must call it.
    double mass(unsigned int component = lambda_h) const;

    /// Whether any node of a nodal solution is deeper than the dry depth. All ranks must call it.
    bool has_water() const;

    /// The bottom that the depth is measured from, in m.
    NodalValues bottom_at_nodes(unsigned int cell) const;

    /// A component, and that bottom, at the nodes of Problem::working_basis().
    NodalValues at_working_nodes(unsigned int cell, unsigned int component) const;
    NodalValues bottom_at_working_nodes(unsigned int cell) const;

    /// The unknowns alone, in the same order: Problem::unknowns_per_cell() for each cell.
    void get_unknowns(const dealii::ArrayView<double> &unknowns) const;
    void set_unknowns(const dealii::ArrayView<const double> &unknowns);

    const CubedSphere &mesh;
    const Problem &problem;
    std::vector<double> numbers;

    /// One for each cell if the problem tracks it, and else none.
    std::vector<HighestSurface> highest;

  private:
    std::size_t start_of(const unsigned int cell, const unsigned int component) const
    {
      AssertIndexRange(cell, numbers.size() / numbers_per_cell());
      AssertIndexRange(component, problem.n_components());
      return (std::size_t{cell} * problem.n_components() + component) * problem.basis.n_modes;
    }
  };

  /// The gnomonic coordinates X = tan x and Y = tan y of a cell's columns and rows of points.
  struct GnomonicGrid
  {
    GnomonicGrid() = default;

    GnomonicGrid(const CellAddress &address, const std::vector<double> &xi,
                 const std::vector<double> &eta)
    {
      move_to(address, xi, eta);
    }

    void move_to(const CellAddress &address, const std::vector<double> &xi,
                 const std::vector<double> &eta);

    std::vector<double> X, Y;
  };
} // namespace rkdleg::internal
