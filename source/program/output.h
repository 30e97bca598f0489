#pragma once

#include "diagnostics/solution_snapshot.h"
#include "io/budget.h"
#include "io/output_directory.h"
#include "io/probes.h"
#include "program/console.h"

#include <rkdleg/io/output_format.h>

namespace rkdleg::internal
{
  /// When a run writes, and what. All ranks call its functions together.
  class Output final : private OutputSeries
  {
  public:
    /// Reads and checks the parameters. The times of the outputs are kept in `state`.
    Output(Parameters &parameters, const std::vector<std::string> &tracer_names, double end_time,
           OutputDirectory &directory, RunState &state, std::string record_name,
           const Console &console);

    /// The name for the record of the parameters: parameters.prm, unless a resumed run reads that.
    static std::string free_record_name(const Parameters &parameters,
                                        const OutputDirectory &directory, bool resumed,
                                        MPI_Comm communicator);

    bool may_write(const std::string &name) const;

    /// Throws an InputError if resuming would change records that are in the directory.
    void require_resumable(MPI_Comm communicator) const;

    /// Writes parameters.prm. A resumed run first drops what was written after its checkpoint.
    void begin(bool resumed, MPI_Comm communicator);

    /// The first time after the present at which there is something to write.
    double next_time() const;

    /// What is due at `time`, which next_time() has given at `before`.
    bool is_output_time(double before, double time) const;
    bool is_probe_time(double before, double time) const;

    /// Diagnoses the present state, and writes it if it is sound. Probes that have an interval of
    /// their own are left to write_probes(), except at the start. The start is kept in the state.
    Findings write(const SolutionSnapshot &snapshot);
    void write_probes(const SolutionSnapshot &snapshot);

    const std::vector<Position> &probe_positions() const { return probes->positions(); }

    /// Tells of the probes on dry land. After begin() of a resumed run, only of those that are new.
    void name_dry_probes(const SolutionSnapshot &snapshot) const;

    /// Those that have values: all that need no elliptic solve, and the others that were asked for.
    std::vector<Field> known_fields() const;

  private:
    const std::vector<double> &times() const override { return state.output_times; }
    const std::filesystem::path &directory() const override { return folder.path(); }
    void claim(const std::vector<std::string> &names) override { folder.claim(names); }
    std::vector<std::string> claimed() const override;
    std::string parameter_text() const override { return parameters.print(); }

    /// The first multiple of an interval after a time, or else the end.
    double next_multiple(double step, double time) const;

    void write_diagnostics(const Findings &findings, const Solution &solution) const;

    Parameters &parameters;
    double end_time;
    OutputDirectory &folder;
    RunState &state;
    const Console &console;

    std::string record_name;

    /// Empty for "auto", which a resumed run takes from its checkpoint.
    std::optional<double> interval;

    /// Empty if the probes go with the outputs.
    std::optional<double> probe_interval;
    std::vector<Field> fields;
    std::vector<std::string> tracers;
    std::vector<std::unique_ptr<OutputFormat>> formats;
    std::optional<Probes> probes;
  };
} // namespace rkdleg::internal
