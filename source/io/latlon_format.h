#pragma once

#include <rkdleg/io/output_format.h>

#include <optional>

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

    /// Throws an InputError unless this run can add to the file that is in the directory, if one
    /// is, and leave its records as they are. It is local.
    void require_fitting_file(const std::filesystem::path &directory) const;

  private:
    /// Whether the file that is there gives a field one of an atmosphere's standard names.
    bool speaks_of_air(const std::filesystem::path &path) const;

    /// Makes a new file, with those records of the old one whose times are in the series.
    void renew(const OutputSeries &series) const;

    std::vector<Field> fields;
    std::vector<std::string> tracers;
    std::vector<std::string> names; ///< of both
    Parameters &parameters;
    std::vector<double> longitudes, latitudes; ///< degrees
    std::optional<bool> is_air;                ///< as the first output shows
  };
} // namespace rkdleg::internal
