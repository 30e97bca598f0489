// What a ParameterType holds, and how text becomes a value of that type.
#pragma once

#include <rkdleg/base/parameters.h>

#include <optional>

namespace rkdleg::internal
{
  struct TypeRule
  {
    enum class Kind
    {
      number,
      integer,
      flag,
      duration,
      choice,
      choices,
      input_file,
      directory,
      text
    };

    Kind kind = Kind::text;

    /// Of a number or an integer.
    Range range = {};

    /// Of a choice, or of a list of them.
    std::vector<std::string> options = {};

    /// What may stand in the place of a value, such as "auto".
    std::vector<std::string> words = {};

    /// What else a list of choices may name, in words, if a run adds to its options.
    std::string later_options = {};

    /// What the word "auto" gives for such a list, until a run has resolved it.
    std::vector<std::string> usual_choices = {};

    std::vector<std::string> words_and_options() const;
    bool is_path() const { return kind == Kind::input_file || kind == Kind::directory; }
  };

  /// The option that `word` is, in any letter case.
  std::optional<std::string> find_option(const std::string &word,
                                         const std::vector<std::string> &options);

  /// The cure for a word that is none of the options: the nearest, if one is near, and the list.
  std::string offer(const std::string &word, const std::vector<std::string> &options);

  // Each of these throws a Complaint if the text is not such a value.
  double to_number(const std::string &text, const Range &range);
  int to_integer(const std::string &text, const Range &range);
  bool to_flag(const std::string &text);
  std::string to_choice(const std::string &text, const std::vector<std::string> &options);
  std::vector<std::string> to_choices(const std::string &text,
                                      const std::vector<std::string> &options);

  /// The same value as deal.II's patterns want it: 0.001 for 1d-3, and true for ON. Throws a
  /// Complaint if the text does not fit the type.
  std::string strict_spelling(const std::string &text, const TypeRule &type);
} // namespace rkdleg::internal
