#pragma once

#include <rkdleg/base/simd.h>

#include <exception>
#include <utility>

namespace rkdleg::internal
{
  /// A user's flux, case or source may throw on one rank, while the others wait for its messages.
  /// So a loop goes on to its end, and this keeps the first exception.
  class KeptFailure
  {
  public:
    template <typename Work>
    RKDLEG_INLINE void guard(const Work &work)
    try
    {
      work();
    }
    catch (const std::exception &)
    {
      if (!first)
        first = std::current_exception();
    }

    /// Throws that exception if there is one, on its rank alone, and forgets it.
    void throw_if_any()
    {
      if (first)
        std::rethrow_exception(std::exchange(first, nullptr));
    }

  private:
    std::exception_ptr first;
  };
} // namespace rkdleg::internal
