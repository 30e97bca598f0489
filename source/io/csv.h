// Tables of numbers whose first column is the time.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  /// Appends rows, after the header if the file is new. Numbers keep all their digits, and NaN
  /// leaves its place empty.
  void append_csv(const std::filesystem::path &path, const std::vector<std::string> &header,
                  const std::vector<std::vector<double>> &rows);

  /// Drops the rows after a time, and a last row that a kill has cut short.
  void rewind_csv(const std::filesystem::path &path, double time);
} // namespace rkdleg::internal
