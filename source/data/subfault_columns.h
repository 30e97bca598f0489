// The rows of subfaults under their headings, which all formats have. Complaints follow the file's
// name.
#pragma once

#include "data/subfault.h"

namespace rkdleg::internal
{
  /// A line of a file, cut into its cells.
  struct TextRow
  {
    std::size_t line = 0;
    std::vector<std::string> cells;

    /// Whether the file ends in it, without a line break.
    bool is_open = false;
  };

  using SubfaultMember = double Subfault::*;

  /// How many of the cells name a quantity of a subfault, as "Depth (km)" and "slip_cm" do.
  std::size_t n_subfault_headings(const TextRow &row);

  /// Whether they say that the subfaults are given by their centres, as "centroid depth" does.
  /// Throws a Complaint if they say so of the places alone.
  bool names_centres(const TextRow &headings);

  /// Whether it is a unit that such a heading may have.
  bool is_subfault_unit(const std::string &text);

  /// The number in a cell, if it is one. It may have a decimal comma.
  std::optional<double> number_in_cell(std::string cell);

  /// What a format says besides its rows.
  struct SubfaultLayout
  {
    TextRow headings;

    /// Those of the columns whose headings have none. Others are told from the values, with a
    /// warning, or are refused.
    std::vector<std::pair<SubfaultMember, std::string>> units = {};

    /// What holds for all rows, unless they have a column for it.
    struct Constant
    {
      SubfaultMember member;
      double value; ///< in km or degrees
      std::size_t line;
    };
    std::vector<Constant> constants = {};
  };

  /// Adds a subfault for each row, and any warnings. All values are checked for their ranges.
  void read_subfault_rows(const SubfaultLayout &layout, const std::vector<TextRow> &rows,
                          SlipModel &model);
} // namespace rkdleg::internal
