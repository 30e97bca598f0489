#pragma once

#include <string>
#include <vector>

namespace rkdleg::internal
{
  /// The lines of a text file as editors save it: in UTF-8, UTF-16 or UTF-32, with or without a
  /// byte-order mark, and with any system's line ends. Bytes of a legacy code page are kept.
  std::vector<std::string> decode_lines(const std::string &bytes);

  /// Replaces what word processors put in the place of spaces, quotes and minus signs.
  std::string with_plain_punctuation(const std::string &text);

  /// A value as one line that every format of parameter file can give back: line breaks become
  /// spaces, and byte-order marks go. Throws an InputError that starts with `subject` if it holds
  /// any other control character but a tab, or a code that is no character.
  std::string as_one_line(const std::string &value, const std::string &subject);
} // namespace rkdleg::internal
