// Files with one output each, named such as solution_0012.vtu.
#pragma once

#include <rkdleg/io/output_format.h>

namespace rkdleg::internal
{
  /// The prefix, an underscore, and at least four digits.
  std::string numbered(const std::string &prefix, std::size_t number);

  /// The number in a name that starts so and has one of the extensions.
  std::optional<std::size_t> number_in(const std::string &name, const std::string &prefix,
                                       const std::vector<std::string> &extensions);

  /// Removes such files whose output is not in the series.
  void remove_later_files(const OutputSeries &series, const std::string &prefix,
                          const std::vector<std::string> &extensions);
} // namespace rkdleg::internal
