#pragma once

#include <rkdleg/io/output_format.h>

namespace rkdleg::internal
{
  /// probes.csv: a row for each output time and each point of Output/Probes.
  class Probes : public OutputFormat
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit Probes(const OutputContext &context);

    bool may_write(const std::string &name) const override;
    void write(const Snapshot &snapshot, OutputSeries &series) override;
    void rewind(OutputSeries &series, MPI_Comm communicator) override;

  private:
    std::vector<Field> fields;

    /// Longitude and latitude as they were given, and the points there.
    std::vector<std::array<double, 2>> places;
    std::vector<Position> points;
  };
} // namespace rkdleg::internal
