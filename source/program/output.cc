#include "program/output.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "data/start_date.h"
#include "input/parameter_use.h"
#include "io/csv.h"
#include "io/output_parameters.h"
#include "io/summary.h"
#include "io/vtu_format.h"
#include "io/windows.h"
#include "mesh/cubed_sphere.h"
#include "program/own_input.h"

namespace rkdleg::internal
{
  namespace
  {
    const std::string diagnostics_name = "diagnostics.csv";
    constexpr double max_outputs = 1e5, max_probe_times = 1e7;

    /// A round interval that gives from 3 to 100 outputs.
    double automatic_interval(const double end_time)
    {
      for (const double interval :
           {day * std::ceil(end_time / (100 * day)), day / 4, 3600., 600., 60.})
        if (3 * interval <= end_time)
          return interval;
      return 0;
    }

    double read_interval(const Parameters &parameters, const std::string &name,
                         const double end_time, const double most)
    {
      const double interval = parameters.duration(name);
      if (interval > 0 && end_time / interval > most)
        parameters.reject(name, "which gives more than the limit of " + exact_text(most) +
                                    " outputs. Write a longer interval.");
      return interval;
    }
  } // namespace

  Output::Output(Parameters &parameters, const std::vector<std::string> &tracer_names,
                 const double end_time, OutputDirectory &directory, RunState &state,
                 std::string record_name, const Console &console)
      : parameters(parameters), end_time(end_time), folder(directory), state(state),
        console(console), record_name(std::move(record_name))
  {
    if (!parameters.is("Output/Interval", "auto"))
      interval = read_interval(parameters, "Output/Interval", end_time, max_outputs);

    fields = output_fields(parameters, tracer_names);
    tracers = output_tracers(parameters, tracer_names);
    for (const std::string &name : parameters.choices("Output/Formats"))
      formats.push_back(output_formats().create(name, {parameters, fields, tracers}));
    Window::add_all({parameters, fields, tracers}, formats);

    probes.emplace(OutputContext{parameters, fields, tracers});
    if (!probes->empty())
      resolve_auto(parameters, start_date_name); // rkdleg-plot sets dated records against it
    if (const std::string name = "Output/Probe interval"; is_stated(parameters, name))
    {
      if (probes->empty())
        set_aside(parameters, name, "Output/Probes is empty");
      else
        probe_interval = read_interval(parameters, name, end_time, max_probe_times);
    }
  }

  std::string Output::free_record_name(const Parameters &parameters,
                                       const OutputDirectory &directory, const bool resumed,
                                       const MPI_Comm communicator)
  {
    std::string name = "parameters.prm";
    while (resumed && is_parameter_file(parameters, directory.path() / name))
      name.insert(name.size() - 4, ".resumed");
    return from_first_rank(name, communicator);
  }

  void Output::require_resumable(const MPI_Comm communicator) const
  {
    for (const auto &format : formats)
      if (const auto *const grid = dynamic_cast<const GridFile *>(format.get()))
        on_first_rank(communicator, [&] { grid->require_fitting_file(directory()); });
  }

  bool Output::may_write(const std::string &name) const
  {
    return name == record_name || name == diagnostics_name || name == summary_name ||
           probes->may_write(name) ||
           std::any_of(formats.begin(), formats.end(),
                       [&](const auto &format) { return format->may_write(name); });
  }

  std::vector<std::string> Output::claimed() const
  {
    return {folder.claimed_names().begin(), folder.claimed_names().end()};
  }

  void Output::begin(const bool resumed, const MPI_Comm communicator)
  {
    const bool keeps_interval =
        resumed && state.output_interval > 0 && end_time / state.output_interval <= max_outputs;
    state.output_interval =
        interval.value_or(keeps_interval ? state.output_interval : automatic_interval(end_time));
    parameters.resolve("Output/Interval", exact_duration_text(state.output_interval));

    claim({record_name, diagnostics_name, summary_name});
    on_first_rank(communicator,
                  [&]
                  {
                    std::filesystem::remove(directory() / summary_name);
                    replace_file(directory() / record_name, parameter_text());
                    rewind_csv(directory() / diagnostics_name, state.time);
                  });
    if (!resumed)
      return;
    for (const auto &format : formats)
      format->rewind(*this, communicator);
    probes->rewind(*this, state.time, communicator);
    // VTU files are matched with their times by number, so none may outlast its time.
    if (const std::vector<std::string> chosen = parameters.choices("Output/Formats");
        std::count(chosen.begin(), chosen.end(), "vtu") == 0)
      VtuFormat({parameters, fields}).rewind(*this, communicator);
  }

  double Output::next_multiple(const double step, const double time) const
  {
    // The margins keep rounding from putting two outputs a hair apart.
    if (step == 0)
      return end_time;
    const double count = std::floor(time / step * (1 + 1e-15)) + 1;
    return count * step > end_time - 1e-9 * step ? end_time : count * step;
  }

  double Output::next_time() const
  {
    // Of two times that differ by rounding alone, the later serves for both.
    const double of_output = next_multiple(state.output_interval, state.time),
                 of_probes =
                     probe_interval ? next_multiple(*probe_interval, state.time) : of_output;
    const auto [first, second] = std::minmax(of_output, of_probes);
    return second - first < 1e-13 * second ? second : first;
  }

  bool Output::is_output_time(const double before, const double time) const
  {
    return time >= next_multiple(state.output_interval, before);
  }

  bool Output::is_probe_time(const double before, const double time) const
  {
    return probe_interval && time >= next_multiple(*probe_interval, before);
  }

  Findings Output::write(const SolutionSnapshot &snapshot)
  {
    const Diagnostics diagnostics = diagnose(snapshot);
    const bool is_first = state.output_times.empty();
    if (is_first)
      record_start(diagnostics, state);
    Findings findings = with_budgets(diagnostics, state);
    state.output_times.push_back(state.time);
    for (const auto &format : formats)
      format->write(snapshot, *this);
    if (!probe_interval || is_first)
      write_probes(snapshot);
    if (is_first)
      name_dry_probes(snapshot);
    on_first_rank(snapshot.communicator(), [&] { write_diagnostics(findings, snapshot.solution); });
    return findings;
  }

  void Output::write_probes(const SolutionSnapshot &snapshot)
  {
    probes->write(snapshot, *this);
  }

  void Output::name_dry_probes(const SolutionSnapshot &snapshot) const
  {
    if (snapshot.problem.allows_dry_land() && !probes->empty())
      for (const std::string &place : probes->on_dry_land(snapshot))
        console.say("The probe at " + place +
                    " is on dry land. Until water comes, its surface is the "
                    "ground's height. For a tide gauge, move it out to sea.");
  }

  void Output::write_diagnostics(const Findings &findings, const Solution &solution) const
  {
    const auto [mass, energy, enstrophy] = findings.invariants;
    NamedRow row = {{"time", state.time},
                    {"mass", mass},
                    {"energy", energy},
                    {"enstrophy", enstrophy},
                    {"cells", static_cast<double>(solution.mesh.n_global_cells())}};
    const auto add_errors = [&](const std::string &name, const Norms &norms)
    {
      row.insert(
          row.end(),
          {{name + "_l1", norms.l1}, {name + "_l2", norms.l2}, {name + "_linf", norms.linf}});
    };
    for (unsigned int k = 0; k < fields_with_errors.size() && findings.errors; ++k)
      add_errors(describe(fields_with_errors[k]).name, (*findings.errors)[k]);

    // Each suffix is one word, so that no two tracers' names can give the same column.
    const bool has_added = solution.problem.may_add_mass() || !state.added.empty();
    if (has_added)
      row.emplace_back("mass_added", findings.budgets[0].added_volume);
    for (std::size_t k = 0; k < findings.tracers.size(); ++k)
    {
      const TracerFigures &tracer = findings.tracers[k];
      row.insert(row.end(), {{tracer.name + "_mass", tracer.mass},
                             {tracer.name + "_drift", findings.budgets[1 + k].drift},
                             {tracer.name + "_min", tracer.range[0]},
                             {tracer.name + "_max", tracer.range[1]}});
      if (has_added)
        row.emplace_back(tracer.name + "_added", findings.budgets[1 + k].added_volume);
      if (tracer.errors)
        add_errors(tracer.name, *tracer.errors);
    }
    row.insert(row.end(), {{"kinetic_energy", findings.kinetic_energy},
                           {"available_energy", findings.available_energy},
                           {"angular_momentum", findings.angular_momentum}});
    append_named_row(directory() / diagnostics_name, row);
  }

  std::vector<Field> Output::known_fields() const
  {
    std::vector<Field> known;
    for (unsigned int f = 0; f < n_fields; ++f)
      if (f < n_local_fields || std::count(fields.begin(), fields.end(), static_cast<Field>(f)) > 0)
        known.push_back(static_cast<Field>(f));
    return known;
  }
} // namespace rkdleg::internal
