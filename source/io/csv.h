// Tables of numbers whose first column is the time.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  /// Appends rows, after the header if the file is new. Numbers keep all their digits, and NaN
  /// leaves its place empty.
  void append_csv(const std::filesystem::path &path, const std::vector<std::string> &header,
                  const std::vector<std::vector<double>> &rows);

  /// The names of columns, and a value for each.
  using NamedRow = std::vector<std::pair<std::string, double>>;

  /// Appends a row to a table whose columns may vary. A column that the row lacks is left empty.
  /// One that the file lacks is added at the end, and is empty in the earlier rows.
  void append_named_row(const std::filesystem::path &path, const NamedRow &row);

  /// Calls visit(its first `count` numbers) for each row that has as many, if the file exists.
  void each_csv_row(const std::filesystem::path &path, std::size_t count,
                    const std::function<void(const std::vector<double> &)> &visit);

  /// Drops the rows after a time, and a last row that a kill has cut short.
  void rewind_csv(const std::filesystem::path &path, double time);
} // namespace rkdleg::internal
