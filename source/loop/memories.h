#pragma once

#include "loop/arrivals.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Keeps each field with a memory, at the nodes of the output.
  class Memories
  {
  public:
    Memories(const Sweep &sweep, const Element &element);

    /// Starts a batch anew, from modes that have just been loaded.
    void start(unsigned int batch, const Pack *modes, double time);

    /// Raises a batch's values by those of these modes, where they are wet. The time is in s.
    void observe(unsigned int batch, const Pack *modes, double time);

    /// Writes the row of a cell.
    void write(const Schedule::Place &place, double *row) const;

    const Observations layout;

    /// Empty unless the run keeps arrival_time.
    std::optional<Arrivals> arrivals;

  private:
    /// Sets the depths in m, and returns Lambda h. That may be put in `room`.
    const Pack *find_depths(unsigned int batch, const Pack *modes, Pack *depths, Pack *room) const;

    /// In m/s. They mean nothing where it is dry.
    void find_speeds(unsigned int batch, const Pack *modes, const Pack *mass, Pack *speeds) const;

    const Sweep &sweep;
    const Element &element;
    const Problem &problem;
    const std::size_t n_points;

    /// 1 / Lambda at the nodes of the output. It is empty if those are the scheme's own.
    NodeTable over_lambda;

    // Each of the rest is empty unless the run needs it.

    /// X of the columns of those nodes, and then Y of the rows.
    NodeTable gnomonic;

    /// The surface is kept as a depth, which single precision rounds less.
    NodeTable greatest_depth, greatest_speed;

    /// For the memory of the ground.
    NodeTable first_depth;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
