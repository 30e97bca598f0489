#pragma once

#include <rkdleg/io/output_format.h>

namespace rkdleg::internal
{
  /// solution.pvd and its pieces: Lagrange cells on the sphere, in metres.
  class VtuFormat : public OutputFormat
  {
  public:
    explicit VtuFormat(const OutputContext &context)
        : fields(context.fields), tracers(context.tracers)
    {
    }

    bool may_write(const std::string &name) const override;
    void write(const Snapshot &snapshot, OutputSeries &series) override;
    void rewind(OutputSeries &series, MPI_Comm communicator) override;

  private:
    std::vector<Field> fields;
    std::vector<std::string> tracers;
  };
} // namespace rkdleg::internal
