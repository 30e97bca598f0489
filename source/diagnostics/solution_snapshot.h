#pragma once

#include "diagnostics/samplers.h"

#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg::internal
{
  /// Derives the fields from a solution's modes.
  class SolutionSnapshot : public Snapshot
  {
  public:
    SolutionSnapshot(const Solution &solution, double time);

    double time() const override { return now; }
    const Planet &planet() const override { return problem.planet; }
    MPI_Comm communicator() const override;
    unsigned int degree() const override { return problem.space.degree; }
    unsigned int n_cells() const override;
    CellAddress address(unsigned int cell) const override;
    const std::vector<double> &nodes() const override { return problem.space.storage.nodes; }
    const std::vector<double> &weights() const override { return problem.space.storage.weights; }
    const std::vector<Sample> &sample(unsigned int cell, const std::vector<double> &xi,
                                      const std::vector<double> &eta) const override;
    std::optional<Location> locate(const Position &position) const override;
    Corners corners() const override;
    std::vector<double> surface_jumps() const override;
    std::vector<std::vector<Neighbour>>
    neighbours(const std::vector<double> &values) const override;
    std::vector<std::string> tracer_names() const override { return problem.tracers.names(); }
    std::vector<double> sample_tracers(const std::vector<std::string> &names, unsigned int cell,
                                       const std::vector<double> &xi,
                                       const std::vector<double> &eta) const override;

    /// A copy that shows the water over the finest ground that the solution remembers. The solution
    /// must be up to date.
    SolutionSnapshot on_finest_ground() const;

    /// Gives a field that is not derived within a cell, by its values at the cells' nodes.
    void supply(Field field, const std::vector<double> &nodal);
    bool has_supplied() const { return !supplied.empty(); }
    void drop_supplied() { supplied.clear(); }

    const Solution &solution;
    const Problem &problem;

  private:
    /// Sets `components` on `grid`.
    void sample_components(unsigned int cell, double width) const;

    double now;
    bool is_on_finest_ground = false;

    /// Supplied fields, as modes of the space Q, or nodal if the solution is.
    Basis full_basis;
    std::vector<std::pair<Field, std::vector<double>>> supplied;

    mutable CellGrid grid;
    mutable GnomonicGrid gnomonic;
    mutable GridState components;
    mutable std::vector<Sample> samples;
  };
} // namespace rkdleg::internal
