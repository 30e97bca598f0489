#pragma once

#include <rkdleg/base/parameters.h>

#include <functional>

namespace rkdleg
{
  /// Reads deal.II's .prm syntax or, from a file named .json or .xml, its JSON or XML.
  /// ParameterHandler's own readers are not used since they know neither encodings, quotes, letter
  /// case nor loops of includes, and keep no line numbers.
  void read_parameter_file(const std::filesystem::path &path, Parameters &parameters);
} // namespace rkdleg

namespace rkdleg::internal
{
  /// Gives a file's bytes, or throws an InputError whose message starts with `origin`.
  using FileSource =
      std::function<std::string(const std::filesystem::path &, const std::string &origin)>;

  /// As read_parameter_file(), but the file and all that it includes come from `files`.
  void read_parameters_from(const FileSource &files, const std::filesystem::path &path,
                            Parameters &parameters);

  /// Applies the argument of --set: "Section/Name=value".
  void read_assignment(const std::string &assignment, Parameters &parameters);
} // namespace rkdleg::internal
