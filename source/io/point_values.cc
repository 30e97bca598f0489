#include "io/point_values.h"
#include "base/collective.h"

namespace rkdleg::internal
{
  std::vector<double> values_at(const Snapshot &snapshot, const std::vector<Position> &points,
                                const std::vector<Field> &fields,
                                const std::vector<std::string> &tracers)
  {
    std::vector<double> values(points.size() * (fields.size() + tracers.size())), xi(1), eta(1);
    for (std::size_t p = 0; p < points.size(); ++p)
    {
      // A pole is one point, and must be in one cell, whatever its longitude.
      const bool is_pole = std::abs(points[p].unit[2]) == 1;
      if (const auto at =
              snapshot.locate(is_pole ? Position(Vector3({0., 0., points[p].unit[2]})) : points[p]))
      {
        xi[0] = at->xi;
        eta[0] = at->eta;
        Sample sample = snapshot.sample(at->cell, xi, eta)[0];
        sample[Field::eastward_wind] = sample.velocity * points[p].east();
        sample[Field::northward_wind] = sample.velocity * points[p].north();
        for (std::size_t f = 0; f < fields.size(); ++f)
          values[f * points.size() + p] = sample[fields[f]];
        std::size_t f = fields.size();
        for (const double value : snapshot.sample_tracers(tracers, at->cell, xi, eta))
          values[f++ * points.size() + p] = value;
      }
    }

    // All ranks but one add zero, so the sum is exact.
    const MPI_Comm communicator = snapshot.communicator();
    MPI_Reduce(rank_in(communicator) == 0 ? MPI_IN_PLACE : values.data(), values.data(),
               static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, 0, communicator);
    return values;
  }
} // namespace rkdleg::internal
