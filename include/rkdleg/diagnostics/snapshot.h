#pragma once

#include <rkdleg/geometry/cell_address.h>
#include <rkdleg/physics/planet.h>

#include <mpi.h>

#include <optional>
#include <string>
#include <vector>

namespace rkdleg
{
  /// The fields of the output, under these names, in SI units.
  enum class Field
  {
    surface,
    depth,
    bottom,
    eastward_wind,
    northward_wind,
    vorticity,
    divergence,
    potential_vorticity,

    /// These two need an elliptic solve, and are 0 unless Output/Fields asks for them.
    streamfunction,
    velocity_potential,

    /// The greatest surface while wet, or the bottom where it never was. It is 0 unless the space
    /// is nodal or Output/Fields asks for it.
    highest_surface
  };

  /// The number of values of Field.
  constexpr unsigned int n_fields = 11;

  /// A field's names and units in the output.
  struct FieldDescription
  {
    const char *name;          ///< as in Output/Fields
    const char *long_name;     ///< in words
    const char *units;         ///< as UDUNITS spells them
    const char *standard_name; ///< of the CF conventions, or empty
  };

  /// How a field is written.
  const FieldDescription &describe(Field field);

  /// The solution at one point. On dry land the surface is the bottom, and the depth, the winds and
  /// all that is derived from them are 0.
  struct Sample
  {
    /// The value of a field.
    double operator[](const Field field) const { return fields[static_cast<unsigned int>(field)]; }

    /// The same, to be set.
    double &operator[](const Field field) { return fields[static_cast<unsigned int>(field)]; }

    Position position; ///< where the sample is
    Vector3 velocity;  ///< m/s
    Vector3 slope;     ///< the gradient of the surface

    /// The area of the cell in m^2, were it everywhere as stretched as here. Times quadrature
    /// weights that add up to 1, it integrates as the scheme does.
    double area;

    std::array<double, n_fields> fields; ///< in the order of Field
  };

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
  };
} // namespace rkdleg
