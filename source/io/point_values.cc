#include "io/point_values.h"
#include "base/collective.h"
#include "diagnostics/solution_snapshot.h"
#include "geometry/cell_tree.h"
#include "mesh/cubed_sphere.h"
#include "state/recollection.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Outside the boxes, land is looked for this many levels below a cell. Finer data need not be
    /// read for a cell so coarse.
    constexpr unsigned int deepest_look = 4;

    /// A coarse cell holds a shallow sea over what finer cells would know as land. This gives the
    /// height of that land in m, if the sample is of such a sea, or of its bed, and stands below
    /// it.
    std::optional<double> hidden_land(const Solution &solution, const unsigned int index,
                                      std::array<double, 2> inside, const Sample &sample)
    {
      const Problem &problem = solution.problem;
      if (!problem.limiter || !problem.limiter->shore_level ||
          sample[Field::bottom] >= *problem.limiter->shore_level)
        return std::nullopt;
      CellAddress cell = solution.mesh.address(index);
      const unsigned int own_level = cell.level,
                         known_level =
                             Recollection(solution, index, inside[0], inside[1]).known_level();
      while (cell.level < own_level + deepest_look ? problem.levels.may_split(cell)
                                                   : problem.levels.must_split(cell))
        cell = cell.child(descend(inside));
      if (cell.level <= known_level)
        return std::nullopt;
      const double ground = problem.bottom_for(cell.size, sample.position);
      return ground >= std::max(sample[Field::surface], *problem.limiter->shore_level)
                 ? std::optional(ground)
                 : std::nullopt;
    }

    void put_on_land(const Solution &solution, const double ground, Sample &sample)
    {
      const bool was_flooded = solution.memories.count(Field::highest_surface) > 0 &&
                               sample[Field::highest_surface] > ground;
      dry_out(sample, ground);
      for (const auto &[field, unflooded] : {std::pair(Field::highest_surface, ground),
                                             {Field::highest_speed, 0.},
                                             {Field::arrival_time, no_arrival}})
        if (!was_flooded && solution.memories.count(field) > 0)
          sample[field] = unflooded;
    }
  } // namespace

  std::optional<Snapshot::Location> locate(const Snapshot &snapshot, const Position &point)
  {
    // A pole is one point, and must be in one cell, whatever its longitude.
    const bool is_pole = std::abs(point.unit[2]) == 1;
    return snapshot.locate(is_pole ? Position(Vector3({0., 0., point.unit[2]})) : point);
  }

  std::vector<double> values_at(const Snapshot &snapshot, const std::vector<Position> &points,
                                const std::vector<Field> &fields,
                                const std::vector<std::string> &tracers)
  {
    std::vector<double> values(points.size() * (fields.size() + tracers.size())), xi(1), eta(1);
    const auto *const own = dynamic_cast<const SolutionSnapshot *>(&snapshot);
    const auto evaluate = [&](const std::size_t p)
    {
      if (const auto at = locate(snapshot, points[p]))
      {
        xi[0] = at->xi;
        eta[0] = at->eta;
        Sample sample = snapshot.sample(at->cell, xi, eta)[0];
        const std::optional<double> land =
            own ? hidden_land(own->solution, at->cell, {at->xi, at->eta}, sample) : std::nullopt;
        if (land)
          put_on_land(own->solution, *land, sample);
        sample[Field::eastward_wind] = sample.velocity * points[p].east();
        sample[Field::northward_wind] = sample.velocity * points[p].north();
        for (std::size_t f = 0; f < fields.size(); ++f)
          values[f * points.size() + p] = sample[fields[f]];
        std::size_t f = fields.size();
        for (const double value : snapshot.sample_tracers(tracers, at->cell, xi, eta))
          values[f++ * points.size() + p] = land ? 0 : value;
      }
    };
    const MPI_Comm communicator = snapshot.communicator();
    on_every_rank(communicator,
                  [&]
                  {
                    for (std::size_t p = 0; p < points.size(); ++p)
                      evaluate(p);
                  });

    // All ranks but one add zero, so the sum is exact.
    MPI_Reduce(rank_in(communicator) == 0 ? MPI_IN_PLACE : values.data(), values.data(),
               static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, 0, communicator);
    return values;
  }
} // namespace rkdleg::internal
