#pragma once

#include <stdexcept>

namespace rkdleg
{
  /// The user's input is wrong: exit status 2. The message gives the place, value and cure.
  struct InputError : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  /// The run failed after its input had passed: exit status 1.
  struct RunError : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };
} // namespace rkdleg
