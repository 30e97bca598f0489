#pragma once

#include "io/wind_spectrum.h"

#include <rkdleg/io/output_format.h>

namespace rkdleg::internal
{
  /// spectrum.csv: the wind's rotational and divergent energy, in a row for each time and degree.
  class SpectrumFormat : public OutputFormat
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit SpectrumFormat(const OutputContext &context);

    bool may_write(const std::string &name) const override;
    void write(const Snapshot &snapshot, OutputSeries &series) override;
    void rewind(OutputSeries &series, MPI_Comm communicator) override;

  private:
    /// Cells along a panel's edge at the finest level allowed. Those of the present mesh would give
    /// each time other degrees.
    unsigned int finest_size;

    std::optional<unsigned int> stated_degree;

    /// Made at the first output, which tells the scheme's polynomial degree.
    std::optional<WindSpectrum> spectrum;
  };
} // namespace rkdleg::internal
