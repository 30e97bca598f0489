// One line of a .prm file: its comment, its continuation, its statement and its value.
#pragma once

#include <string>

namespace rkdleg::internal
{
  struct Statement
  {
    enum class Kind
    {
      blank,
      set,
      subsection,
      end,
      include,
      unknown
    };

    Kind kind;

    /// What follows the keyword, or all of an unknown line, with plain punctuation.
    std::string rest;
  };

  /// Of a line that has no comment.
  Statement statement_of(const std::string &line);

  /// A comment starts at a # that is not within a quoted value. A quote opens one only at the
  /// start of the value, since elsewhere it is an apostrophe or part of the text.
  std::string without_comment(const std::string &line);

  /// Whether a line that has no comment ends in a backslash.
  bool is_continued(const std::string &line);

  /// Joins the next line on, without its comment. Throws an InputError if that is a statement of
  /// its own, as it is after a directory that was written in the way of Windows.
  std::string continued_with(const std::string &line, const std::string &next,
                             const std::string &place);

  /// Of the text after "=". What stands in plain quotes is taken to the letter, so that any path
  /// can be written.
  std::string written_value(const std::string &text);
} // namespace rkdleg::internal
