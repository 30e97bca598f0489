#pragma once

#include "loop/kernels/element.h"
#include "loop/sweep.h"
#include "state/observations.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Finds arrival_time for the Memories, from the depths at the nodes of the output.
  ///
  /// Each mesh has its own picture of the initial state. So a new cell does not ask the case for
  /// the depth that a node departs from. It takes its present depth, less the departure that the
  /// cells before it have seen. A change of the mesh is then no arrival.
  class Arrivals
  {
  public:
    explicit Arrivals(const Sweep &sweep);

    // These are as those of Memories.
    void start(unsigned int batch, const Pack *depths, double time);
    void observe(unsigned int batch, const Pack *depths, double time);

    /// After start(), for each cell.
    void go_on_from(const Schedule::Place &place, const ArrivalsSoFar &past);

    /// Those of a cell, as Observations has them.
    void write(const Schedule::Place &place, double *times, double *departures) const;

  private:
    /// How far a node of this initial depth must depart from it, in m.
    double threshold_for(double initial_depth) const;

    /// Notes the nodes that have passed their thresholds since the last observation.
    void note(unsigned int batch, const Pack *depths, double time);

    const Problem &problem;
    const std::size_t n_points;

    /// In m. The threshold is infinite once it has been passed.
    NodeTable initial_depth, last_depth, threshold;

    /// Of each batch's last observation, in s.
    std::vector<double> last_time;

    /// Whether each batch has started anew, and did not just take start() as an observation.
    std::vector<bool> has_restarted;

    /// As in a record, lane after lane. These are doubles, since floats would round a late time.
    BatchTable<double> negated_times;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
