// What the readers of numbers in text files have in common.
#pragma once

#include "base/text.h"

#include <algorithm>

namespace rkdleg::internal
{
  /// The start of a word from any file, in quotes, as a message can show it.
  inline std::string quoted_excerpt(const std::string &word)
  {
    std::string shown = word.substr(0, 40);
    std::replace_if(
        shown.begin(), shown.end(), [](const char c) { return (c & 0xff) < ' '; }, '?');
    return in_quotes(as_utf8(shown));
  }

  /// Such as " in line 7".
  inline std::string in_line(const std::size_t line)
  {
    return " in line " + std::to_string(line);
  }

  /// Tells whether a file that lacks its last line end was cut within a number. That shows only
  /// where the numbers before it were all printed with the same number of decimals.
  class DecimalsWatch
  {
  public:
    void add(const std::string &number)
    {
      const std::size_t tail = number.size() - std::min(number.find_first_of(".,"), number.size());
      is_last_short = n_alike >= 3 && n_alike == n_numbers && tail < first_tail;
      first_tail = n_numbers++ == 0 ? tail : first_tail;
      n_alike += tail == first_tail ? 1 : 0;
    }

    bool is_last_short = false;

    /// Follows the file's name.
    static std::string complaint(const std::string &number, const std::size_t line)
    {
      return "seems to be cut short: it ends with " + quoted_excerpt(number) + in_line(line) +
             ", which has fewer digits than the numbers before it. Download or copy it again. If "
             "it is whole, end that line with a line break.";
    }

  private:
    std::size_t n_numbers = 0, n_alike = 0, first_tail = 0;
  };
} // namespace rkdleg::internal
