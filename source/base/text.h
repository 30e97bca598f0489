#pragma once

#include <optional>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  std::string trimmed(const std::string &text);

  /// Trimmed, in lower case, and with single spaces: the form in which names are compared.
  std::string folded(const std::string &text);

  /// The trimmed parts between separators. Blank text has none.
  std::vector<std::string> split(const std::string &text, char separator);

  std::string join(const std::vector<std::string> &parts, const std::string &separator = ", ");

  std::string in_quotes(const std::string &text);

  /// The candidate that `word` is most likely a misspelling of.
  std::optional<std::string> closest(const std::string &word,
                                     const std::vector<std::string> &candidates);

  /// The shortest text that reads back as the same double.
  std::string exact_text(double value);

  /// With this many significant digits.
  std::string rounded_text(double value, int digits = 4);

  /// Such as "8.4%" or "112%".
  std::string percent_text(double share);

  /// Such as "270 E, 30 N", from radians.
  std::string place_text(double longitude, double latitude);

  bool is_utf8(const std::string &text);

  /// With a question mark for each byte beyond ASCII, unless the text is UTF-8.
  std::string as_utf8(std::string text);

  /// Quoted, if need be, so that a shell takes it as one word and to the letter.
  std::string shell_word(const std::string &text);
} // namespace rkdleg::internal
