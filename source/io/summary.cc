#include "io/summary.h"
#include "io/file.h"

#include <nlohmann/json.hpp>

namespace rkdleg::internal
{
  namespace
  {
    void add_findings(const Findings &findings, const Summary &summary,
                      nlohmann::ordered_json &json)
    {
      const auto add_errors = [&](const std::string &name, const Norms &norms) {
        json["errors"][name] = {{"l1", norms.l1}, {"l2", norms.l2}, {"linf", norms.linf}};
      };
      for (unsigned int k = 0; k < fields_with_errors.size() && findings.errors; ++k)
        add_errors(describe(fields_with_errors[k]).name, (*findings.errors)[k]);
      for (const TracerFigures &tracer : findings.tracers)
        if (tracer.errors)
          add_errors(tracer.name, *tracer.errors);

      const auto drift = [&](const double Invariants::*invariant)
      {
        const double start = summary.state.initial.*invariant;
        return (findings.invariants.*invariant - start) / (start != 0 ? std::abs(start) : 1);
      };
      json["drift"] = {{"mass", findings.budgets[0].drift},
                       {"energy", drift(&Invariants::energy)},
                       {"enstrophy", drift(&Invariants::enstrophy)}};
      json["added"]["mass"] = findings.budgets[0].added;
      for (const Field field : summary.fields)
        json["range"][describe(field).name] = findings.ranges[static_cast<unsigned int>(field)];
      for (std::size_t k = 0; k < findings.tracers.size(); ++k)
      {
        const TracerFigures &tracer = findings.tracers[k];
        json["drift"][tracer.name] = findings.budgets[1 + k].drift;
        json["added"][tracer.name] = findings.budgets[1 + k].added;
        json["range"][tracer.name] = tracer.range;
      }
    }
  } // namespace

  void write_summary(const std::filesystem::path &directory, const Summary &summary)
  {
    const RunState &state = summary.state;
    nlohmann::ordered_json json = {{"status", summary.status},
                                   {"version", RKDLEG_VERSION},
                                   {"time", state.time},
                                   {"steps", state.steps},
                                   {"evaluations", state.evaluations},
                                   {"cell_evaluations", state.cell_evaluations},
                                   {"cells", summary.cells},
                                   {"cells_by_level", summary.cells_by_level},
                                   {"unknowns", summary.unknowns},
                                   {"ranks", summary.ranks},
                                   {"simd_lanes", summary.lanes},
                                   {"precision", summary.is_single ? "single" : "double"}};
    if (!summary.message.empty())
      json["message"] = summary.message;

    if (const ClassMemory &local = state.class_memory; local.saved != 0 || !summary.classes.empty())
    {
      const auto done = static_cast<double>(state.cell_evaluations);
      json["local_steps"] = {{"global_cell_evaluations", std::round(done + local.saved)},
                             {"ideal_cell_evaluations", std::round(done - local.missed)},
                             {"classes", nlohmann::ordered_json::array()}};
      for (const auto &[size, step] : summary.classes)
        json["local_steps"]["classes"].push_back({{"step", step},
                                                  {"cells", size.own},
                                                  {"copies", size.evaluated - size.own},
                                                  {"most_on_a_rank", size.most_on_a_rank},
                                                  {"most_partners", size.most_partners}});
    }

    if (summary.diagnostics)
      add_findings(*summary.diagnostics, summary, json);

    json["seconds"] = {{"setup", state.seconds.setup},
                       {"stepping", state.seconds.stepping},
                       {"adaptation", state.seconds.adaptation},
                       {"output", state.seconds.output}};
    json["peak_memory_bytes"] = static_cast<std::uint64_t>(summary.peak_memory_bytes);
    replace_file(directory / summary_name,
                 json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n');
  }

  bool has_finished(const std::filesystem::path &directory)
  {
    if (!std::filesystem::exists(directory / summary_name))
      return false;
    const auto json = nlohmann::json::parse(read_file(directory / summary_name), nullptr, false);
    return json.contains("status") && json["status"] == "finished";
  }
} // namespace rkdleg::internal
