#pragma once

#include <rkdleg/geometry/cell_address.h>
#include <rkdleg/physics/planet.h>
#include <rkdleg/state/fields.h>

#include <mpi.h>

#include <optional>
#include <string>
#include <vector>

namespace rkdleg
{
  /// The solution at one time, as output formats and refinement indicators see it. Cells are those
  /// of this rank, numbered from 0.
  class Snapshot
  {
  public:
    /// A cell, and a point in the cell's own coordinates.
    struct Location
    {
      unsigned int cell; ///< among those of this rank
      double xi;         ///< along x, from 0 to 1
      double eta;        ///< along y, from 0 to 1
    };

    /// A cell that shares a face, or half of one, with another.
    struct Neighbour
    {
      CellAddress address;              ///< where it lies
      std::optional<unsigned int> cell; ///< among those of this rank, if it is one of them
      double value;                     ///< that which its own rank has given to neighbours()
    };

    virtual ~Snapshot() = default;

    virtual double time() const = 0;           ///< s
    virtual const Planet &planet() const = 0;  ///< that of the run
    virtual MPI_Comm communicator() const = 0; ///< the ranks that share the cells
    virtual unsigned int degree() const = 0;   ///< K

    virtual unsigned int n_cells() const = 0;                 ///< on this rank
    virtual CellAddress address(unsigned int cell) const = 0; ///< where a cell lies

    /// The points of the scheme's quadrature rule on [0, 1].
    virtual const std::vector<double> &nodes() const = 0;

    /// Their weights, which add up to 1.
    virtual const std::vector<double> &weights() const = 0;

    /// On a grid of the cell's own coordinates, with xi running fastest. The result is valid until
    /// the next call.
    virtual const std::vector<Sample> &sample(unsigned int cell, const std::vector<double> &xi,
                                              const std::vector<double> &eta) const = 0;

    /// Where a point is. Exactly one rank finds it, in a cell that does not depend on the ranks.
    virtual std::optional<Location> locate(const Position &position) const = 0;

    /// All ranks must call it.
    virtual Corners corners() const = 0;

    /// For each cell, the largest jump of the surface at the ends and middles of its faces, in m.
    /// All ranks must call it.
    virtual std::vector<double> surface_jumps() const = 0;

    /// Those of the case, and then those of Tracers/Names.
    virtual std::vector<std::string> tracer_names() const { return {}; }

    /// The mixing ratios of the named tracers, each in turn at all the points that sample() has.
    /// They are 0 on dry land. The result of sample() stays valid. Throws an InputError for a name
    /// that is no tracer's.
    virtual std::vector<double> sample_tracers(const std::vector<std::string> & /*names*/,
                                               unsigned int /*cell*/,
                                               const std::vector<double> & /*xi*/,
                                               const std::vector<double> & /*eta*/) const
    {
      return {};
    }

    /// For each cell its four to eight neighbours, also across seams and ranks. `values` has a
    /// number for each cell, which its neighbours get to see, or is empty on all ranks. All ranks
    /// must call it.
    virtual std::vector<std::vector<Neighbour>>
    neighbours(const std::vector<double> & /*values*/ = {}) const
    {
      return {};
    }
  };
} // namespace rkdleg
