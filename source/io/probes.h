#pragma once

#include <rkdleg/io/output_format.h>

namespace rkdleg::internal
{
  /// probes.csv: a row for each time and each point of Output/Probes. Its functions are as those of
  /// an OutputFormat, but its times may be its own.
  class Probes
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit Probes(const OutputContext &context);

    bool empty() const { return points.empty(); }
    const std::vector<Position> &positions() const { return points; }
    bool may_write(const std::string &name) const;

    void write(const Snapshot &snapshot, OutputSeries &series) const;

    /// On rank 0, the places of the new probes that are dry now or in the initial state.
    std::vector<std::string> on_dry_land(const Snapshot &snapshot) const;

    /// Drops the rows after a time. A probe whose place the file has takes its number from there,
    /// and the others get the next numbers.
    void rewind(const OutputSeries &series, double time, MPI_Comm communicator);

  private:
    std::vector<Field> fields;
    std::vector<std::string> tracers;

    /// Longitude and latitude as they were given, and the points there.
    std::vector<std::array<double, 2>> places;
    std::vector<Position> points;

    /// On rank 0: each probe's number, and the first that no earlier part of the run has used.
    std::vector<double> numbers;
    double first_new_number = 0;
  };
} // namespace rkdleg::internal
