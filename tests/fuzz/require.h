#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace rkdleg::fuzz
{
  /// libFuzzer takes an abort as a finding, as it does an exception that leaves the target.
  inline void require(const bool holds, const std::string &property)
  {
    if (holds)
      return;
    std::fprintf(stderr, "This does not hold: %s\n", property.c_str());
    std::abort();
  }
} // namespace rkdleg::fuzz

// UDUNITS loses the words of units that do not parse.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[gnu::used]] inline const char *__lsan_default_suppressions()
{
  return "leak:utlex";
}
