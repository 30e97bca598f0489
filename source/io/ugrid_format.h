#pragma once

#include <rkdleg/io/output_format.h>

#include <optional>

namespace rkdleg::internal
{
  /// ugrid_0000.nc and so on: cell means on the native mesh. Each output has a file of its own,
  /// since the mesh may change.
  class UgridFormat : public OutputFormat
  {
  public:
    explicit UgridFormat(const OutputContext &context);

    bool may_write(const std::string &name) const override;
    void write(const Snapshot &snapshot, OutputSeries &series) override;
    void rewind(OutputSeries &series, MPI_Comm communicator) override;

  private:
    void write_file(const Snapshot &snapshot, const OutputSeries &series,
                    const std::filesystem::path &path) const;

    std::vector<Field> fields;
    std::vector<std::string> tracers;
    Parameters &parameters;
    std::optional<bool> is_air; ///< as the first output shows
  };
} // namespace rkdleg::internal
