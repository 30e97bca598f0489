// Paths as users type them: with ~ and variables, and in lists.
#pragma once

#include "input/named_items.h"

#include <functional>
#include <map>

namespace rkdleg::internal
{
  /// Variables of the environment that hold on all ranks. Others are looked up where they are used.
  using Environment = std::map<std::string, std::string>;

  /// The path within `directory`: as typed if that exists, and else with ~, ~user, $NAME and
  /// ${NAME} expanded. The variables that it uses are added to `environment`. Throws a Complaint.
  std::filesystem::path expanded_path(const std::string &text,
                                      const std::filesystem::path &directory,
                                      Environment &environment);

  /// Whether all that is not UTF-8 in a path, or a list of them, is in names that exist.
  bool has_known_names(const std::string &text, const std::filesystem::path &directory);

  /// As Parameters::input_file(), for files that are separated by commas. None is repeated.
  std::vector<std::filesystem::path> input_files(Parameters &parameters, const std::string &name);

  /// The items of Data/Fields, with the absolute paths of files that exist.
  std::vector<FieldSource> field_sources(Parameters &parameters);

  /// The path in a parameter of the type directory, relative to the present one.
  std::filesystem::path directory_path(Parameters &parameters, const std::string &name);

  /// Calls `move` with each file that exists and that a parameter names, and puts its result there.
  void
  move_input_files(Parameters &parameters,
                   const std::function<std::filesystem::path(const std::string &name,
                                                             const std::filesystem::path &)> &move);
} // namespace rkdleg::internal
