// The flow and the tracers as plain values at the scheme's nodes, and the way back to the modes.
#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// A rank's nodes follow each other cell by cell. Each space's polynomials are fixed by their
  /// values there, so writing what has been read gives the modes again. It serves one mesh, and
  /// does not communicate.
  class NodeFields
  {
  public:
    /// The values to be written. What is null stays as it is.
    struct Given
    {
      /// At most one of these, in m.
      const double *surface = nullptr, *depth = nullptr;

      /// To the east and to the north, in m/s.
      std::array<const double *, 2> wind = {};

      std::vector<const double *> tracers;
    };

    explicit NodeFields(const Solution &solution);

    std::size_t size() const { return directions.size(); }
    Position position(std::size_t node) const;

    /// In m^2. They integrate as the scheme does.
    std::vector<double> areas() const;

    /// Whether read() has it: the heights and the winds.
    static bool has(const Field field) { return field <= Field::northward_wind; }

    /// As a snapshot has it.
    std::vector<double> read(Field field) const;
    std::vector<double> read_tracer(unsigned int tracer) const;

    /// Changes a copy of the solution's numbers. A value that equals what is read leaves its node
    /// alone, and so keeps the film on dry land. Throws an InputError for a depth that the run
    /// cannot have.
    void write(const Given &given, CellModes &target) const;

  private:
    struct Cell;
    void write_cell(unsigned int cell, const Given &given, CellModes &target) const;
    [[noreturn]] void refuse(std::size_t node, const std::string &fault) const;

    const Solution &solution;
    const Problem &problem;
    const std::size_t per_cell;

    /// At each node, the eastward components of the tangents along x and y, and then the northward.
    std::vector<std::array<double, 4>> directions;
  };
} // namespace rkdleg::internal
