#pragma once

#include <rkdleg/base/registry.h>
#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg
{
  /// What a format is constructed from. It reads its parameters then, and writes nothing yet.
  struct OutputContext
  {
    Parameters &parameters;    ///< of the run
    std::vector<Field> fields; ///< those of Output/Fields

    /// The tracers in Output/Fields, by the names that Snapshot::sample_tracers() takes.
    std::vector<std::string> tracers = {};
  };

  /// The outputs of a run so far.
  class OutputSeries
  {
  public:
    virtual ~OutputSeries() = default;

    /// In seconds. During OutputFormat::write() the last is the present.
    virtual const std::vector<double> &times() const = 0;

    /// Output/Directory, which exists.
    virtual const std::filesystem::path &directory() const = 0;

    /// Records files in the directory as the run's own, before they are written, so that the next
    /// run may move them away. All ranks must call it, with the same names.
    virtual void claim(const std::vector<std::string> &names) = 0;

    /// On rank 0, all that have been claimed, also before the run was resumed.
    virtual std::vector<std::string> claimed() const = 0;

    /// The run's parameter file, as resolved.
    virtual std::string parameter_text() const = 0;
  };

  /// All ranks call these functions together.
  class OutputFormat
  {
  public:
    virtual ~OutputFormat() = default;

    /// Whether it may write a file of this name. A run is refused if that would harm a user's file.
    virtual bool may_write(const std::string &name) const = 0;

    /// Writes the output of the snapshot's time.
    virtual void write(const Snapshot &snapshot, OutputSeries &series) = 0;

    /// The run resumes from a checkpoint: drop what was written after the series' last time.
    virtual void rewind(OutputSeries &series, MPI_Comm communicator) = 0;
  };

  /// The values of Output/Formats. Add one with `output_formats().add<Mine>("mine")`.
  Registry<OutputFormat, OutputContext> &output_formats();
} // namespace rkdleg
