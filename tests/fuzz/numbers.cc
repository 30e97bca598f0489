// Any text is either refused as a number and as a duration, or has the value that strtod gives it,
// and comes back from the text that is printed for it.
// Sources: base/text.cc base/units.cc
#include "base/text.h"
#include "base/units.h"
#include "require.h"

#include <algorithm>
#include <cmath>

namespace rkdleg::fuzz::numbers
{
  using namespace internal;

  std::optional<double> value_of(double (*const parse)(const std::string &),
                                 const std::string &text)
  try
  {
    return parse(text);
  }
  catch (const Complaint &)
  {
    return std::nullopt;
  }

  /// The number with which the text starts, and the rest.
  std::pair<double, std::string> by_strtod(const std::string &text)
  {
    std::string plain = folded(text);
    for (std::size_t i = 0; i + 1 < plain.size(); ++i)
      if (plain[i] == 'd' && plain[i + 1] != 'a')
        plain[i] = 'e';
    char *end = nullptr;
    const double value = std::strtod(plain.c_str(), &end);
    return {value, trimmed(plain.substr(end - plain.data()))};
  }

  void check(const std::string &text)
  {
    const auto [count, unit] = by_strtod(text);
    if (const auto number = value_of(parse_number, text))
    {
      require(std::isfinite(*number) && *number == count && unit.empty(), "it is strtod's number");
      require(parse_number(exact_text(*number)) == *number, "the number comes back");
    }
    if (const auto seconds = value_of(parse_duration, text))
    {
      const double factor = unit[0] == 'd'   ? 86400
                            : unit[0] == 'h' ? 3600
                            : unit[0] == 'm' ? 60
                                             : 1;
      require(*seconds == count * factor && (!unit.empty() || count == 0),
              "it is strtod's duration");
      require(!std::signbit(*seconds) && *seconds <= 1e12, "the duration is in range");
      require(parse_duration(exact_duration_text(*seconds)) == *seconds, "the duration comes back");
    }
  }
} // namespace rkdleg::fuzz::numbers

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  rkdleg::fuzz::numbers::check({data, data + size});
  return 0;
}
