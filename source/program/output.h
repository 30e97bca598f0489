#pragma once

#include "io/output_directory.h"
#include "io/run_state.h"

#include <rkdleg/io/output_format.h>
#include <rkdleg/simulation/model.h>

namespace rkdleg::internal
{
  /// When a run writes, and what. All ranks call its functions together.
  class Output final : private OutputSeries
  {
  public:
    /// Reads and checks the parameters. The times of the outputs are kept in `state`.
    Output(Parameters &parameters, double end_time, OutputDirectory &directory, RunState &state,
           std::string record_name);

    /// The name for the record of the parameters: parameters.prm, unless a resumed run reads that.
    static std::string free_record_name(const Parameters &parameters,
                                        const OutputDirectory &directory, bool resumed,
                                        MPI_Comm communicator);

    bool may_write(const std::string &name) const;

    /// Throws an InputError if resuming would change records that are in the directory.
    void require_resumable(MPI_Comm communicator) const;

    /// Writes parameters.prm. A resumed run first drops what was written after its checkpoint.
    void begin(bool resumed, MPI_Comm communicator);

    /// The first output time after the present.
    double next_time() const;

    /// Diagnoses the present state, and writes it if it is sound.
    Diagnostics write(const Model &model);

    /// Those that have values: all that need no elliptic solve, and the others that were asked for.
    std::vector<Field> known_fields() const;

  private:
    const std::vector<double> &times() const override { return state.output_times; }
    const std::filesystem::path &directory() const override { return folder.path(); }
    void claim(const std::vector<std::string> &names) override { folder.claim(names); }
    std::vector<std::string> claimed() const override;
    std::string parameter_text() const override { return parameters.print(); }

    void write_diagnostics(const Diagnostics &diagnostics, std::size_t cells) const;

    Parameters &parameters;
    double end_time;
    OutputDirectory &folder;
    RunState &state;

    std::string record_name;

    /// Empty for "auto", which a resumed run takes from its checkpoint.
    std::optional<double> interval;
    std::vector<Field> fields;
    std::vector<std::unique_ptr<OutputFormat>> formats;
  };
} // namespace rkdleg::internal
