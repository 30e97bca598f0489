#include "io/numbered_files.h"

#include <algorithm>

namespace rkdleg::internal
{
  std::string numbered(const std::string &prefix, const std::size_t number)
  {
    const std::string digits = std::to_string(number);
    return prefix + "_" + std::string(4 - std::min<std::size_t>(digits.size(), 4), '0') + digits;
  }

  std::optional<std::size_t> number_in(const std::string &name, const std::string &prefix,
                                       const std::vector<std::string> &extensions)
  {
    // After the number there may be a rank, as in solution_0012.3.vtu.
    const std::size_t start = prefix.size() + 1, end = name.find_first_not_of("0123456789.", start);
    if (name.rfind(prefix + "_", 0) != 0 || end == std::string::npos || name[end - 1] != '.' ||
        std::count(extensions.begin(), extensions.end(), name.substr(end)) == 0)
      return std::nullopt;
    const std::size_t digits = name.find('.', start) - start;
    return digits >= 4 && digits < 10 ? std::optional(std::stoul(name.substr(start, digits)))
                                      : std::nullopt;
  }

  void remove_later_files(const OutputSeries &series, const std::string &prefix,
                          const std::vector<std::string> &extensions)
  {
    for (const std::string &name : series.claimed())
      if (number_in(name, prefix, extensions) >= series.times().size())
        std::filesystem::remove(series.directory() / name);
  }
} // namespace rkdleg::internal
