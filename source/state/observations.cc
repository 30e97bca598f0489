#include "state/observations.h"

#include "mesh/cubed_sphere.h"
#include "state/recollection.h"

namespace rkdleg::internal
{
  namespace
  {
    /// At a node of a new cell, from the cells that it has replaced.
    double inherited_departure(const Problem &problem, const Maxima &departures,
                               const CellAddress &address, const std::size_t node)
    {
      const Basis &basis = problem.space.storage;
      const auto old = departures.finest_at(basis, address, basis.nodes[node % basis.n_nodes],
                                            basis.nodes[node / basis.n_nodes]);
      if (!old)
        return 0;

      // A high wave must not reach beyond its subcell, which may end at a dike.
      const double *const values = departures.find(basis, old->cell);
      const SubcellPoint point = old->among_nodes(basis);
      return Maxima::value_at(values, point,
                              [&](const unsigned int corner) {
                                return corner == point.node ||
                                       std::abs(values[corner]) < 2 * problem.arrival_height;
                              });
    }
  } // namespace

  Observations::Observations(const Problem &problem)
  {
    const auto part_if = [&](const bool is_needed)
    {
      return is_needed ? Start(std::exchange(size, size + square(problem.space.storage.n_nodes)))
                       : std::nullopt;
    };
    const auto keeps = [&](const Field field)
    { return std::count(problem.remembered.begin(), problem.remembered.end(), field) > 0; };
    first_depth = part_if(problem.remembers_ground);
    greatest_depth = part_if(keeps(Field::highest_surface));
    greatest_speed = part_if(keeps(Field::highest_speed));
    negated_times = part_if(keeps(Field::arrival_time));
    departures = part_if(keeps(Field::arrival_time));
  }

  void Observations::hand_over(const double *row, Solution &solution, const unsigned int cell) const
  {
    if (size == 0)
      return;
    const Basis &basis = solution.problem.space.storage;
    const std::size_t n_points = square(basis.n_nodes);
    const CellAddress &address = solution.mesh.patch().cells[cell].address;
    const auto raise = [&](const Field field, const double *values)
    { solution.memories[field][cell].raise(basis, address, values); };

    if (first_depth)
      remember_ground(solution, cell, row + *first_depth);
    if (greatest_depth)
    {
      NodalValues surface = solution.bottom_at_nodes(cell, basis);
      for (std::size_t q = 0; q < n_points; ++q)
      {
        const double depth = row[*greatest_depth + q];
        surface[q] = depth > Maxima::never_wet ? surface[q] + depth : depth;
      }
      raise(Field::highest_surface, surface.data());
    }
    if (greatest_speed)
      raise(Field::highest_speed, row + *greatest_speed);
    if (negated_times && departures)
    {
      raise(Field::arrival_time, row + *negated_times);
      solution.memories[departure_memory][cell].numbers.clear();
      raise(departure_memory, row + *departures);
    }
  }

  void ArrivalsSoFar::write(const Solution &solution, const unsigned int cell, double *row)
  {
    const Basis &basis = solution.problem.space.storage;
    const CellAddress address = solution.mesh.address(cell);
    const Maxima &departures = solution.memories.at(departure_memory)[cell];
    const double *const own = departures.find(basis, address),
                        *const times =
                            solution.memories.at(Field::arrival_time)[cell].find(basis, address);
    *row++ = own != nullptr ? 1 : 0;
    for (std::size_t q = 0; q < square(basis.n_nodes); ++q)
    {
      *row++ =
          own != nullptr ? own[q] : inherited_departure(solution.problem, departures, address, q);
      *row++ = times != nullptr && times[q] > Maxima::never_wet ? 1 : 0;
    }
  }
} // namespace rkdleg::internal
