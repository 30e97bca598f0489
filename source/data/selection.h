#pragma once

#include "data/slice_axis.h"

namespace rkdleg::internal
{
  /// A text such as "level=500 hPa, time=[2]", which picks one slice of each further dimension.
  /// Its Complaints follow that text.
  class Selection
  {
  public:
    explicit Selection(const std::string &text);

    /// The index to read. If there is none, this gives 0, and problem() will say why.
    std::size_t pick(const SliceAxis &axis);

    bool names(const std::string &dimension) const;

    /// All that went wrong in pick(), or nothing.
    std::string problem() const;

    /// Throws a Complaint if it names a dimension that pick() was never asked for.
    void require_all_used() const;

  private:
    struct Choice
    {
      std::string dimension, value;
      bool is_used = false;
    };

    std::vector<Choice> choices;

    /// "first" or "last", standing alone for all dimensions that are not named.
    std::string fallback;

    /// The offers of all axes, those of the axes that are not named, and a choice for each of
    /// these.
    std::vector<std::string> offers, open_offers, open_choices;
    std::vector<std::string> failures;
  };
} // namespace rkdleg::internal
