#pragma once

#include <rkdleg/io/output_format.h>

#include <optional>

namespace rkdleg::internal
{
  /// A NetCDF file with the fields at the points of a grid of longitudes and latitudes.
  class GridFile : public OutputFormat
  {
  public:
    bool may_write(const std::string &name) const override { return name == file_name; }
    void write(const Snapshot &snapshot, OutputSeries &series) override;
    void rewind(OutputSeries &series, MPI_Comm communicator) override;

    /// Throws an InputError unless this run can add to the file that is in the directory, if one
    /// is, and leave its records as they are. It is local.
    void require_fitting_file(const std::filesystem::path &directory) const;

  protected:
    /// With `has_levels`, the file also gives the level of the cell at each point.
    GridFile(const OutputContext &context, std::string file_name, bool has_levels);

    /// Throws an InputError or a Complaint, since the file at this path has another grid.
    [[noreturn]] virtual void reject_grid(const std::filesystem::path &path,
                                          const std::vector<double> &its_longitudes,
                                          const std::vector<double> &its_latitudes) const = 0;

    Parameters &parameters;
    std::vector<double> longitudes, latitudes; ///< degrees

  private:
    /// Whether the file that is there gives a field one of an atmosphere's standard names.
    bool speaks_of_air(const std::filesystem::path &path) const;

    /// Makes a new file, with those records of the old one whose times are in the series.
    void renew(const OutputSeries &series) const;

    std::string file_name;
    bool has_levels;
    std::vector<Field> fields;
    std::vector<std::string> tracers;
    std::vector<std::string> names; ///< of both, and of the levels
    std::optional<bool> is_air;     ///< as the first output shows
  };
} // namespace rkdleg::internal
