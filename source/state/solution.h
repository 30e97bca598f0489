#pragma once

#include "space/cell_points.h"
#include "space/cell_shape.h"
#include "state/memory_fields.h"
#include "state/problem.h"

#include <rkdleg/geometry/cell_address.h>

#include <deal.II/base/array_view.h>

#include <map>

namespace rkdleg::internal
{
  class CubedSphere;

  /// The modes of some cells, in a plain layout that all but the time loop work on.
  struct CellModes
  {
    explicit CellModes(const Problem &problem) : problem(problem) {}

    std::size_t numbers_per_cell() const { return problem.numbers_per_cell(); }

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
      return problem.space.storage.mean(modes(cell, component));
    }

    /// The bottom that the depth is measured from, in m, at the nodes of the space's `basis` or of
    /// its `storage`.
    NodalValues bottom_at_nodes(unsigned int cell, const CellAddress &address,
                                const Basis &basis) const;

    const Problem &problem;
    std::vector<double> numbers;

  private:
    std::size_t start_of(const unsigned int cell, const unsigned int component) const
    {
      AssertIndexRange(cell, numbers.size() / numbers_per_cell());
      AssertIndexRange(component, problem.n_components());
      return (std::size_t{cell} * problem.n_components() + component) *
             problem.space.storage.n_modes;
    }
  };

  /// Those of this rank's cells of a mesh, with all else that the cells carry.
  struct Solution : CellModes
  {
    Solution(const CubedSphere &mesh, const Problem &problem);

    /// A copy of another, for copies of its mesh and its problem.
    Solution(const CubedSphere &mesh, const Problem &problem, const Solution &other);

    /// Makes room for the cells that the mesh has now, forgets, and leaves one class and no debts.
    void resize();

    /// Empties the memories.
    void forget();

    /// The volume of the fluid in m^3 or, for a tracer's component, the integral of h q. It counts
    /// the accounts. All ranks must call it.
    double mass(unsigned int component = lambda_h) const;

    /// The fluid and each tracer have an account in each cell. It is what local steps still owe the
    /// cell, as a mean of the component.
    std::size_t n_accounts() const { return 1 + problem.tracers.size(); }
    double *accounts_of(const unsigned int cell) { return &accounts[cell * n_accounts()]; }
    const double *accounts_of(const unsigned int cell) const
    {
      return &accounts[cell * n_accounts()];
    }

    /// Puts all cells into one class.
    void drop_classes();

    /// Whether any node of a nodal solution is deeper than the dry depth. All ranks must call it.
    bool has_water() const;

    NodalValues bottom_at_nodes(unsigned int cell, const Basis &basis) const;

    /// The unknowns alone, in the same order: Problem::unknowns_per_cell() for each cell. Setting
    /// all of them clears the accounts.
    void get_unknowns(const dealii::ArrayView<double> &unknowns) const;
    void set_unknowns(const dealii::ArrayView<const double> &unknowns);

    /// Those of one cell.
    void get_unknowns(unsigned int cell, double *unknowns) const;
    void set_unknowns(unsigned int cell, const double *unknowns);

    const CubedSphere &mesh;

    /// For each of Problem::remembered and of the memories that serve those, and each cell.
    std::map<Field, std::vector<Maxima>> memories;

    std::vector<double> accounts;

    /// Each cell's class of local steps, from 0 for the slowest, and their number on all ranks.
    std::vector<std::uint8_t> classes;
    unsigned int n_classes = 1;
  };

  /// What the limiter's kernel must do for a cell, in rising order of the work that it can skip.
  enum class Wetness
  {
    smooth,
    shore,
    dry
  };

  Wetness wetness_of(const CellModes &cells, unsigned int cell);

  /// The depth and the bottom at the nodes of one nodal cell, in m.
  struct NodalDepths
  {
    NodalDepths(const Problem &problem, const double *modes);

    NodalValues h, b;

    /// Whether the limiter acts on the cell.
    bool is_troubled;
  };
} // namespace rkdleg::internal
