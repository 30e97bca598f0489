// The grids of text that ESRI and GeoClaw define: a header, and then the rows from the north.
#pragma once

#include <functional>
#include <istream>
#include <optional>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  /// Whether the first line could be of such a header. The stream is rewound.
  bool is_text_grid(std::istream &stream);

  /// An ESRI ASCII grid, or GeoClaw's topo or dtopo of type 2 or 3. Its Complaints follow its name.
  class TextGrid
  {
  public:
    /// Reads the header. A file that is far too short for it is refused here already, so the counts
    /// are fit to allocate memory by.
    explicit TextGrid(std::istream &stream);

    /// Calls take(row, values) for each row of the last time, counted from the north. Gaps are NaN.
    void read(const std::function<void(std::size_t, const std::vector<double> &)> &take);

    std::size_t n_columns = 0, n_rows = 0;

    /// Only a dtopo has times.
    std::optional<std::size_t> n_times;

    /// The centre of the south-western cell, and the size of a cell.
    double west = 0, south = 0, dx = 0, dy = 0;

    std::optional<double> nodata;

    /// Whether read() found n_columns lines of n_rows values, where the reverse is usual.
    bool seems_transposed = false;

  private:
    std::istream &stream;
    std::size_t n_header_lines = 0;
    bool has_decimal_commas = false;
  };
} // namespace rkdleg::internal
