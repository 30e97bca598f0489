// Many points that are sampled again and again, as those of a grid are in a trajectory.
#pragma once

#include "diagnostics/solution_snapshot.h"

namespace rkdleg::internal
{
  /// It finds its points once, and then takes those of a cell in SIMD batches. It serves one mesh,
  /// and does not communicate.
  class PointSet
  {
  public:
    /// Whether it can give a field. That must be one of plain polynomials, which has no memory and
    /// needs no solve.
    static bool has(const Problem &problem, Field field);

    /// It keeps the points that have a location on this rank. The solution must outlive it.
    PointSet(const Solution &solution, const std::vector<Position> &points,
             const std::vector<std::optional<Snapshot::Location>> &locations);

    /// Sets this rank's points, in an array for each field. At a pole the winds are those of the
    /// point's own meridian.
    void evaluate(const std::vector<std::pair<Field, double *>> &targets) const;

  private:
    /// Points of one cell. Spare lanes repeat the last.
    struct Group
    {
      unsigned int cell;
      std::array<std::uint32_t, n_lanes> points;

      Simd X, Y, over_area, coriolis;
      std::array<dealii::Tensor<1, 3, Simd>, 2> tangents;

      /// The components of those tangents.
      std::array<Simd, 2> eastward, northward;
    };

    void set_lane(unsigned int lane, const Position &point, const Snapshot::Location &at);
    Sloped<Simd> evaluate(std::size_t group, Component component, bool with_slopes) const;

    const Solution &solution;
    const Basis &basis;
    std::vector<Group> groups;

    /// For each group, the polynomials in x and in y, and then their slopes in the chart.
    std::vector<Simd> tables;
  };
} // namespace rkdleg::internal
