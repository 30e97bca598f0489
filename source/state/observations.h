// What passes between the time loop and the fields with a memory. It is a row of numbers for each
// cell, since local steps may take the cell on another rank than the one that holds its memories.
#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// The layout of what the loop has seen of a cell since it was loaded. Each part has a value for
  /// each node of the output, and is empty unless the run needs it.
  struct Observations
  {
    explicit Observations(const Problem &problem);

    /// Raises the memories of a cell by a row.
    void hand_over(const double *row, Solution &solution, unsigned int cell) const;

    using Start = std::optional<std::size_t>;

    /// Where each part starts. Values are in m and m/s, or Maxima::never_wet.
    Start first_depth, greatest_depth, greatest_speed;

    /// The quantity of arrival_time, and that of departure_memory.
    Start negated_times, departures;

    std::size_t size = 0;
  };

  /// What the memories say of a cell, from which arrival_time goes on.
  struct ArrivalsSoFar
  {
    /// The size of a row, for a cell with so many nodes.
    static std::size_t size(const std::size_t n_points) { return 1 + 2 * n_points; }

    static void write(const Solution &solution, unsigned int cell, double *row);

    /// Whether the cell has stood here before. Otherwise its departures are those of the cells that
    /// it has replaced.
    bool is_old() const { return row[0] > 0; }

    double departure(const std::size_t node) const { return row[1 + 2 * node]; } ///< m
    bool has_arrived(const std::size_t node) const { return row[2 + 2 * node] > 0; }

    const double *row;
  };
} // namespace rkdleg::internal
