#include "input/prm_line.h"
#include "base/text.h"
#include "input/quoting.h"
#include "input/text_file.h"

#include <rkdleg/base/errors.h>

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    std::string plainly(const std::string &text)
    {
      return trimmed(with_plain_punctuation(text));
    }

    /// Whether a value or an included file's name would be the next thing on the line.
    bool precedes_value(const std::string &start_of_line)
    {
      const std::string start = plainly(start_of_line);
      return !start.empty() && (start.find('=') == start.size() - 1 || folded(start) == "include");
    }
  } // namespace

  Statement statement_of(const std::string &line)
  {
    using Kind = Statement::Kind;
    const std::string plain = plainly(line);
    const std::size_t space = std::min(plain.find(' '), plain.size());
    const std::string keyword = folded(plain.substr(0, space)), rest = trimmed(plain.substr(space));
    if (keyword == "set" && rest.find('=') != std::string::npos)
      return {Kind::set, rest};
    if (keyword == "subsection" && !rest.empty())
      return {Kind::subsection, rest};
    if (keyword == "end" && rest.empty())
      return {Kind::end, rest};
    if (keyword == "include" && !rest.empty())
      return {Kind::include, rest};
    return {plain.empty() ? Kind::blank : Kind::unknown, plain};
  }

  std::string without_comment(const std::string &line)
  {
    if (line.find('#') == std::string::npos)
      return line;

    // Plain punctuation makes a word processor's quotes count, and leaves each # as it is.
    const std::string plain = with_plain_punctuation(line);
    std::size_t value_end = 0;
    if (const std::size_t quote = plain.find_first_of("\"'");
        quote < plain.find('#') && precedes_value(plain.substr(0, quote)))
    {
      // A curly quote within plain ones is part of the value.
      const std::size_t plain_quote = line.find_first_of("\"'");
      const bool is_plain =
          plain_quote != std::string::npos && precedes_value(line.substr(0, plain_quote));
      const std::string value = is_plain ? line.substr(plain_quote) : plain.substr(quote);
      const std::size_t length = quoted_length(value);

      // In '90s # it's old, the second apostrophe closes nothing.
      const std::string after = plainly(value.substr(length));
      if (value[0] == '"' || after.empty() || after[0] == '#' || after[0] == '\\')
        for (auto marks = std::count(value.begin(), value.begin() + length, '#'); marks > 0;
             --marks)
          value_end = line.find('#', value_end) + 1;
    }
    return line.substr(0, line.find('#', value_end));
  }

  bool is_continued(const std::string &line)
  {
    const std::size_t last = line.rfind('\\');
    return last != std::string::npos && plainly(line.substr(last + 1)).empty();
  }

  std::string continued_with(const std::string &line, const std::string &next,
                             const std::string &place)
  {
    const std::string start = line.substr(0, line.rfind('\\')), alone = without_comment(next);

    // The = of a statement may come on a further line.
    const Statement::Kind kind = statement_of(is_continued(alone) ? alone + "=" : alone).kind;
    if (kind != Statement::Kind::blank && kind != Statement::Kind::unknown &&
        !plainly(start).empty())
      throw InputError(place + ": the backslash at the end of " + in_quotes(plainly(line)) +
                       " would join the statement " + in_quotes(plainly(alone)) +
                       " to it. Remove the backslash, and write a path with forward slashes.");
    return without_comment(start + trimmed(next));
  }

  std::string written_value(const std::string &text)
  {
    const std::string raw = trimmed(text);
    return unquote(quoted_length(raw) == raw.size() ? raw : plainly(raw));
  }
} // namespace rkdleg::internal
