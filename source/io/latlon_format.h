#pragma once

#include <rkdleg/io/output_format.h>

namespace rkdleg::internal
{
  /// latlon.nc: the fields at the points of an even grid that includes the poles.
  class LatLonFormat : public OutputFormat
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit LatLonFormat(const OutputContext &context);

    bool may_write(const std::string &name) const override;
    void write(const Snapshot &snapshot, OutputSeries &series) override;
    void rewind(OutputSeries &series, MPI_Comm communicator) override;

  private:
    /// Makes a new file, with those records of the old one whose times are in the series.
    void renew(const OutputSeries &series) const;

    std::vector<Field> fields;
    std::string time_units;
    std::vector<double> longitudes, latitudes; ///< degrees
  };
} // namespace rkdleg::internal
