// Any text is either refused as a grid, or gives all the rows that its header promises, and the
// same grid comes back from a clean file of them.
// Sources: base/text.cc base/units.cc data/text_grid.cc
#include "data/text_grid.h"
#include "base/text.h"
#include "base/units.h"
#include "require.h"

#include <cmath>
#include <sstream>

namespace rkdleg::fuzz::text_grid
{
  using namespace internal;

  /// Throws a Complaint.
  std::string cleaned(const std::string &text)
  {
    std::istringstream stream(text);
    if (!is_text_grid(stream))
      throw Complaint("is no grid");
    TextGrid grid(stream);
    require(grid.n_columns * grid.n_rows <= text.size(), "the counts are no larger than the file");
    require(grid.dx > 0 && grid.dy > 0 && std::isfinite(grid.west + grid.south), "it has a place");

    // The header's numbers have a limit, which the shift to a cell's centre may pass.
    std::string clean = "ncols " + std::to_string(grid.n_columns) + "\nnrows " +
                        std::to_string(grid.n_rows) + "\nxllcenter " +
                        exact_text(std::fmod(grid.west, 1e9)) + "\nyllcenter " +
                        exact_text(std::fmod(grid.south, 1e9)) + "\ndx " + exact_text(grid.dx) +
                        "\ndy " + exact_text(grid.dy);
    std::size_t n_rows = 0;
    grid.read(
        [&](const std::size_t row, const std::vector<double> &values)
        {
          require(row == n_rows++ && values.size() == grid.n_columns, "whole rows come in order");
          clean += '\n';
          for (const double value : values)
          {
            require(!std::isinf(value) && grid.nodata != value, "a value is a height or NaN");
            clean += (std::isnan(value) ? "nan" : exact_text(value)) + ' ';
          }
        });
    require(n_rows == grid.n_rows, "all rows come");
    return clean;
  }

  void check(const std::string &text)
  {
    std::string clean;
    try
    {
      clean = cleaned(text);
    }
    catch (const Complaint &complaint)
    {
      require(is_utf8(complaint.what()), "the message can be printed");
      return;
    }
    require(cleaned(clean) == clean, "the grid comes back");
  }
} // namespace rkdleg::fuzz::text_grid

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  rkdleg::fuzz::text_grid::check({data, data + size});
  return 0;
}
