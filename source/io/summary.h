#pragma once

#include "io/budget.h"
#include "state/scheme.h"

namespace rkdleg::internal
{
  /// What summary.json says.
  struct Summary
  {
    std::string status;
    std::string message; ///< why the run stopped or failed
    RunState state;
    std::uint64_t cells = 0, unknowns = 0;
    int ranks = 0;
    unsigned int lanes = 0;
    bool is_single = false;
    double peak_memory_bytes = 0;

    /// Of the last sound state that was diagnosed, with the fields whose ranges are known.
    std::optional<Findings> diagnostics;
    std::vector<Field> fields;

    /// From level 0 to the finest that has a cell.
    std::vector<std::uint64_t> cells_by_level = {};

    /// Each class of local steps, and the length in s of its last step.
    std::vector<std::pair<ClassSize, double>> classes = {};
  };

  constexpr const char *summary_name = "summary.json";

  void write_summary(const std::filesystem::path &directory, const Summary &summary);

  /// Whether the directory has a summary with the status "finished".
  bool has_finished(const std::filesystem::path &directory);
} // namespace rkdleg::internal
