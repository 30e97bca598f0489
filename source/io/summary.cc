#include "io/summary.h"
#include "io/file.h"

#include <nlohmann/json.hpp>

namespace rkdleg::internal
{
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
                                   {"unknowns", summary.unknowns},
                                   {"ranks", summary.ranks},
                                   {"simd_lanes", n_lanes}};
    if (!summary.message.empty())
      json["message"] = summary.message;

    if (const auto &diagnostics = summary.diagnostics)
    {
      for (unsigned int k = 0; k < fields_with_errors.size() && diagnostics->errors; ++k)
      {
        const Norms &norms = (*diagnostics->errors)[k];
        json["errors"][describe(fields_with_errors[k]).name] = {
            {"l1", norms.l1}, {"l2", norms.l2}, {"linf", norms.linf}};
      }
      const auto drift = [&](const double Invariants::*invariant)
      {
        const double start = state.initial.*invariant;
        return (diagnostics->invariants.*invariant - start) / (start != 0 ? std::abs(start) : 1);
      };
      json["drift"] = {{"mass", drift(&Invariants::mass)},
                       {"energy", drift(&Invariants::energy)},
                       {"enstrophy", drift(&Invariants::enstrophy)}};
      for (const Field field : summary.fields)
        json["range"][describe(field).name] = diagnostics->ranges[static_cast<unsigned int>(field)];
    }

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
