#pragma once

namespace rkdleg::tests
{
  /// How many of these random trials a test makes. A Debug build is about thirty times slower.
  constexpr unsigned int n_trials(const unsigned int wanted)
  {
#ifdef DEBUG
    return wanted / 30 + 1;
#else
    return wanted;
#endif
  }
} // namespace rkdleg::tests
